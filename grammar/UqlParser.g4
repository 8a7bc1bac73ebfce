// UQL. Every statement of the form `a().b()` is one rule, `chain`: src/query/language/uql checks its methods and their
// arguments, and so can name a wrong one. The rules are left-factored, so that no choice looks past an expression.
parser grammar UqlParser;

options { tokenVocab = UqlLexer; }

script: SEMICOLON* statement (SEMICOLON+ statement)* SEMICOLON* EOF;

statement
  : TRY? (EXPLAIN | PROFILE)? (query | EXEC LEFT_BRACE query RIGHT_BRACE ON (name | STRING))
  | TRY? (createConstraint | dropConstraint)
  ;

query: linearQuery (unionOperator linearQuery)*;
unionOperator: UNION ALL?;
linearQuery: clause+ returnClause? | returnClause;

clause
  : OPTIONAL? chain (AS name (COMMA name)*)?           # chainClause
  | OPTIONAL? CALL LEFT_BRACE query RIGHT_BRACE        # callClause
  | UNCOLLECT items                                    # uncollectClause
  | WITH items COMMA?                                  # withClause
  | WHERE expression                                   # whereClause
  | GROUP BY items                                     # groupClause
  | ordering                                           # orderClause
  | paging                                             # pagingClause
  ;

returnClause: RETURN (STAR | items) (ordering | paging)*;
ordering: ORDER BY sortKey (COMMA sortKey)*;
sortKey: expression (ASC | DESC)?;
paging: (SKIP_ROWS | LIMIT) expression;

items: item (COMMA item)*;
item: DISTINCT? expression selection* (AS name)?;
selection: LEFT_BRACE (STAR | word (COMMA word)*)? RIGHT_BRACE;

chain: (IDENTIFIER | CREATE | DROP) invocation? (DOT method)*;
method: word invocation?;
invocation: LEFT_PAREN (argument (COMMA argument)*)? (AS name)? RIGHT_PAREN steps?;
argument: low = expression (COLON high = expression)? | COLON high = expression;
steps: LEFT_BRACKET (STAR COLON expression | argument) RIGHT_BRACKET;

expression
  : atom                                                                                          # atomExpression
  | expression DOT (AT | SCHEMA | word operands?)                                                 # member
  | expression LEFT_BRACKET (low = expression (COLON high = expression?)? | COLON high = expression?)
    RIGHT_BRACKET                                                                                 # subscript
  | (MINUS | PLUS) expression                                                                     # signed
  | BANG expression                                                                               # negation
  | expression operator = (STAR | SLASH | PERCENT) expression                                     # arithmetic
  | expression operator = (PLUS | MINUS) expression                                               # arithmetic
  | expression (NOT? operator = IN | operator = (NIN | CONTAINS | MATCHES | BETWEEN | WITHIN | LESS | LESS_OR_EQUAL
    | GREATER | GREATER_OR_EQUAL | EQUAL | ASSIGN | NOT_EQUAL)) expression                        # comparison
  | expression IS NOT? NULL                                                                       # nullTest
  | NOT expression                                                                                # negation
  | expression operator = (AMPERSANDS | AND) expression                                           # logical
  | expression operator = XOR expression                                                          # logical
  | expression operator = (BARS | OR) expression                                                  # logical
  ;

atom
  : value = (INTEGER | FLOAT | STRING | TRUE | FALSE | NULL)                                      # literal
  | PARAMETER                                                                                     # parameter
  | name operands                                                                                 # functionCall
  | name                                                                                          # reference
  | (AT | SCHEMA operands?)                                                                       # schema
  | TILDE word                                                                                    # textIndex
  | LEFT_PAREN expression RIGHT_PAREN                                                             # parenthesized
  | LEFT_BRACKET (expression (COMMA expression)* COMMA?)? RIGHT_BRACKET                           # list
  | record                                                                                        # recordAtom
  | LEFT_BRACE expression RIGHT_BRACE                                                             # filter
  | CASE subject = expression? branch+ (ELSE otherwise = expression)? END                         # case
  | REDUCE LEFT_PAREN name ASSIGN expression COMMA name IN expression BAR expression RIGHT_PAREN  # reduce
  ;

operands: LEFT_PAREN (STAR | items)? RIGHT_PAREN;
record: LEFT_BRACE (field (COMMA field)* COMMA?)? RIGHT_BRACE;
field: (word | STRING) COLON expression;
branch: WHEN expression THEN expression;

createConstraint
  : CREATE CONSTRAINT ifNotExists? name ifNotExists? FOR constrained
    REQUIRE (constrainedProperty | LEFT_PAREN constrainedProperty (COMMA constrainedProperty)* RIGHT_PAREN)
    IS (NOT NULL | UNIQUE | EDGE? KEY) (OPTIONS record)?
  ;
ifNotExists: IF NOT EXISTS;
constrained
  : LEFT_PAREN name (COLON word)? RIGHT_PAREN
  | LEFT_PAREN RIGHT_PAREN MINUS LEFT_BRACKET name (COLON word)? RIGHT_BRACKET MINUS GREATER? LEFT_PAREN RIGHT_PAREN
  ;
constrainedProperty: name DOT word;
dropConstraint: DROP CONSTRAINT (IF EXISTS)? name (IF EXISTS)?;

// What may name an alias, or a property on its own in a filter.
name
  : IDENTIFIER | QUOTED_NAME | ALL | AND | ASC | BY | CALL | CONSTRAINT | CONTAINS | CREATE | DESC | DROP | EDGE | END
  | EXEC | EXISTS | EXPLAIN | FOR | GROUP | IF | IN | IS | KEY | LIMIT | NIN | ON | OPTIONAL | OPTIONS | OR | ORDER
  | PROFILE | REDUCE | REQUIRE | SKIP_ROWS | TRY | UNION | UNIQUE | XOR
  ;

// After a dot or before a colon, no word is reserved.
word: name | AS | CASE | DISTINCT | ELSE | FALSE | NOT | NULL | RETURN | THEN | TRUE | UNCOLLECT | WHEN | WHERE | WITH;
