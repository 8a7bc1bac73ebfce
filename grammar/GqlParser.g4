parser grammar GqlParser;

options { tokenVocab = GqlLexer; }

// Alternatives differ within their first few tokens wherever they can, which keeps SLL prediction fast and exact.
// Some rules accept syntax only so that it can be refused as unsupported, and not as a mistake.

script: ';'* activity (';' activity?)* EOF;
// ISO GQL puts no semicolon between a statement and the start or the end of its transaction.
activity: startTransaction (statement ending?)? | statement ending?;
startTransaction: START TRANSACTION (READ (ONLY | WRITE))?;
ending: COMMIT | ROLLBACK;

statement
    : transactionControl
    | TRY? (command | (EXPLAIN | PROFILE)? (query | EXEC '{' query '}' ON projection=name))
    ;

transactionControl
    : COMMIT                                                    # commit
    | ROLLBACK (TO SAVEPOINT? name)?                            # rollback
    | SAVEPOINT name                                            # savepoint
    | SET SESSION TRANSACTION_TIMEOUT '=' INTEGER               # setTimeout
    ;

// Queries

query: compositeQuery nextQuery*;
nextQuery: NEXT yieldClause? compositeQuery;
compositeQuery: linearQuery (conjunction linearQuery)*;
conjunction: (UNION | EXCEPT | INTERSECT) (ALL | DISTINCT)? | OTHERWISE;
linearQuery: (USE graphName)? (clause+ result? | result | select | '{' query '}');
result: RETURN selection page? | FINISH;
select: SELECT items (FROM (selectMatch (',' selectMatch)* | graphName? '{' query '}'))? where? arrangement page?;
selectMatch: (OPTIONAL | graphName OPTIONAL?)? MATCH graphPattern;

clause
    : OPTIONAL? MATCH graphPattern yieldClause?                                         # matchClause
    | OPTIONAL ('{' clause+ '}' | '(' clause+ ')')                                      # optionalBlock
    | FILTER WHERE? expression                                                          # filterClause
    | ASSERT expression (ELSE expression)?                                              # assertClause
    | LET definition (',' definition)*                                                  # letClause
    | VALUE variable typeAnnotation? '=' expression                                     # valueClause
    | FOR variable IN expression (WITH (ORDINALITY | OFFSET) variable)?                 # forClause
    | orderBy                                                                           # orderClause
    | page                                                                              # pageClause
    | WITH selection page? where?                                                       # withClause
    | OPTIONAL? CALL (imports='(' (variable (',' variable)*)? ')')? '{' query '}'       # inlineCall
    | OPTIONAL? CALL name ('.' name)* '(' expressions? ')' (yieldClause where?)?        # namedCall
    | (INSERT OVERWRITE? | UPSERT) insertPath (',' insertPath)*                         # insertClause
    | MERGE insertPath mergeAction*                                                     # mergeClause
    | SET setItem (',' setItem)*                                                        # setClause
    | REMOVE removeItem (',' removeItem)*                                               # removeClause
    | (DETACH | NODETACH)? DELETE expressions                                           # deleteClause
    ;

selection: items arrangement;
items: (DISTINCT | ALL)? ('*' (',' item)* | item (',' item)*);
arrangement: groupBy? (HAVING expression)? orderBy?;
item: expression (AS name)?;
groupBy: GROUP BY ('(' ')' | expressions);
orderBy: ORDER BY sortKey (',' sortKey)*;
sortKey: expression (ASC | DESC)? (NULLS (FIRST | LAST))?;
page: (SKIP_ | OFFSET) skip=operand (LIMIT limit=operand)? | LIMIT limit=operand (OFFSET skip=operand)?;
where: WHERE expression;
yieldClause: YIELD yieldItem (',' yieldItem)*;
yieldItem: name (AS variable)?;
definition: (variable ('.' name)? | VALUE variable typeAnnotation?) '=' expression;

insertPath: nodePattern (edgePattern nodePattern)*;
mergeAction: ON (INSERT | CREATE | MATCH) SET setItem (',' setItem)*;
setItem: variable ('.' name '=' expression | '+'? '=' expression | labelList);
removeItem: variable ('.' name | labelList);
labelList: (':' | IS) name ((':' | '&') name)*;

// Patterns

graphPattern: matchMode? pathPattern (',' pathPattern)* (KEEP pathPrefix)? where?;
matchMode: (DIFFERENT EDGE | REPEATABLE ELEMENT) BINDING?;
pathPattern: (variable '=')? pathPrefix? pathExpression;
pathPrefix: selector pathMode? PATH? GROUP? | pathMode PATH?;
selector: ALL SHORTEST? | ANY (SHORTEST | INTEGER | PARAMETER)? | SHORTEST (INTEGER | PARAMETER)? | (ALL | ANY)? CHEAPEST;
pathMode: WALK | TRAIL | SIMPLE | ACYCLIC;
pathExpression: pathTerm (bars+=('|' | '|+|') pathTerm)*;
pathTerm: pathFactor+;
pathFactor: nodePattern | (edgePattern | subpath | undirectedEdge | simplifiedPath) quantifier?;
subpath: '(' (variable '=')? (pathMode PATH?)? pathExpression where? ')';
nodePattern: '(' filler ')';
edgePattern: '<'? ('-' '[' filler (COST expression)? ']')? ('-' | '->');
undirectedEdge: '<'? ('~' '[' filler ']')? '~' '>'?;
simplifiedPath: '<'? '-' '/' simplifiedExpression '/' ('-' | '->');
simplifiedExpression: simplifiedTerm (bars+=('|' | '|+|') simplifiedTerm)*;
simplifiedTerm: simplifiedFactor+;
simplifiedFactor: ('<' | '-')? (simplifiedLabel ('&' simplifiedLabel)* | '(' simplifiedExpression ')') '>'? quantifier?;
simplifiedLabel: '!'? (name | '%');
filler: variable? ((':' | IS) labelExpression)? (record | PARAMETER | where)?;
quantifier: '*' | '+' | '?' | '{' (exact=INTEGER | min=INTEGER? ',' max=INTEGER?) '}';

labelExpression: labelTerm ('|' labelTerm)*;
labelTerm: labelFactor ('&' labelFactor)*;
labelFactor: '!' labelFactor | '%' | name | '(' labelExpression ')';

// Expressions

expressions: expression (',' expression)*;
expression: conjuncts (operators+=(OR | XOR) conjuncts)*;
conjuncts: predicate (AND predicate)*;
predicate: NOT* ('~' name CONTAINS operand | operand test*);

// What follows the subject of a predicate. A simple CASE takes one after WHEN.
test
    : comparator operand                                                                # comparison
    | NOT? (IN | CONTAINS | REGEXP | '=~' | STARTS WITH | ENDS WITH) operand            # binaryTest
    | NOT? BETWEEN operand AND operand                                                  # rangeTest
    | IS NOT? (NULL | UNKNOWN | TRUE | FALSE | DIRECTED)                                # unaryTest
    | IS NOT? NORMAL_FORM? NORMALIZED                                                   # normalizedTest
    | IS NOT? (SOURCE | DESTINATION) OF operand                                         # endpointTest
    | (IS NOT? (TYPED | '::') | '::') valueType notNull?                                # typeTest
    | (IS NOT? LABELED | ':') labelExpression                                           # labelTest
    ;
comparator: '=' | '<>' | '!=' | '<' | '<=' | '>' | '>=';

operand
    : primary                                                                           # primaryOperand
    | operand '.' name                                                                  # propertyAccess
    | operand '[' (from=operand (':' to=operand?)? | ':' to=operand?) ']'               # subscript
    | <assoc=right> operand operator='^' operand                                        # binaryOperation
    | ('+' | '-') operand                                                               # signedOperand
    | operand operator=('*' | '/' | '%') operand                                        # binaryOperation
    | operand operator=('+' | '-') operand                                              # binaryOperation
    | operand operator='||' operand                                                     # binaryOperation
    ;

primary
    : token=(INTEGER | FLOAT | SUFFIXED_NUMBER | STRING | BYTES | TRUE | FALSE | NULL)  # literal
    | PARAMETER                                                                         # parameter
    | (LOCAL | ZONED)? (DATE | TIME | DATETIME | TIMESTAMP | DURATION) STRING           # temporalLiteral
    | INTERVAL ('+' | '-')? STRING IDENTIFIER (TO IDENTIFIER)?                          # intervalLiteral
    | SESSION_USER                                                                      # sessionUser
    | '(' expression ')'                                                                # parenthesized
    | '[' variable IN operand (where ('|' expression)? | '|' expression) ']'            # comprehension
    | word=(LIST | ARRAY | PATH)? '[' expressions? ']'                                  # listConstructor
    | RECORD? record                                                                    # recordConstructor
    | CASE subject=expression? whenClause+ (ELSE otherwise=expression)? END             # caseExpression
    | LET letBinding (',' letBinding)* IN expression END                                # letExpression
    | EXISTS '(' variable '.' name ')'                                                  # propertyExists
    | (EXISTS | NONE) ('{' subquery '}' | '(' subquery ')')                             # existence
    | COUNT '{' subquery '}'                                                            # countQuery
    | VALUE '{' query '}'                                                               # valueQuery
    | word=(ALL | ANY | NONE | SINGLE) '(' variable IN operand where ')'                # listPredicate
    | REDUCE '(' variable '=' expression ',' variable IN operand '|' expression ')'     # reduction
    | CAST '(' expression AS valueType ')'                                              # cast
    | TRIM '(' (side=(BOTH | LEADING | TRAILING)? operand? FROM)? expressions ')'       # trim
    | functionName '(' ('*' | (DISTINCT | ALL)? item (',' item)*)? ')'                  # functionCall
    | (CURRENT_DATE | CURRENT_TIME | CURRENT_TIMESTAMP | LOCAL_TIMESTAMP ('(' ')')?)    # clock
    | variable ('{' projectedField (',' projectedField)* '}')?                          # reference
    ;

record: '{' (field (',' field)* ','?)? '}';
field: name ':' expression;
projectedField: '.' name | field;
whenClause: WHEN whenOperand (',' whenOperand)* THEN expression;
whenOperand: expression | test;
// A whole expression here would take the IN that follows for its own.
letBinding: variable '=' operand (comparator operand)?;
subquery: graphPattern | query;
functionName: IDENTIFIER | plainKeyword;

typeAnnotation: (TYPED | '::')? valueType;
valueType
    : (LOCAL | ZONED | TYPE_MODIFIER)* name (PRECISION | (WITH | WITHOUT) TIME ZONE)?
      ('(' (INTEGER (',' INTEGER)? | name TO name) ')' | '<' valueType '>' | '[' ']')?
    ;

// Commands

command
    : graphCommand | schemaCommand | indexCommand | routineCommand | operationsCommand | accessCommand
    | ruleCommand | unsupportedCommand
    ;

graphCommand
    : SHOW GRAPH TYPE                                                                   # showGraphTypes
    | SHOW CREATE GRAPH name?                                                           # showCreateGraph
    | SHOW GRAPH name?                                                                  # showGraphs
    | CREATE orReplace? PROPERTY? GRAPH TYPE ifNotExists? name
      (AS? graphType | AS? COPY OF source=name | LIKE source=name)                      # createGraphType
    | CREATE orReplace? PROPERTY? GRAPH ifNotExists? name graphShape? graphOption*      # createGraph
    | DROP PROPERTY? GRAPH TYPE ifExists? name                                          # dropGraphType
    | FORCE? DROP PROPERTY? GRAPH ifExists? name                                        # dropGraph
    | ALTER GRAPH name renaming                                                         # alterGraph
    | ALTER GRAPH name ON shards (PARTITION CONFIG '{' name ':' STRING '}')?            # moveGraph
    | TRUNCATE (elementKind schemaChoice ON | GRAPH)? name                              # truncate
    | COMPACT GRAPH name                                                                # compactGraph
    | (USE GRAPH? | SESSION SET PROPERTY? GRAPH) name                                   # useGraph
    | SHOW (HDC GRAPH | PROJECTION) name? server?                                       # showProjections
    | CREATE (HDC GRAPH | PROJECTION) ifNotExists? name server? (OPTIONS record)?       # createProjection
    | DROP (HDC GRAPH | PROJECTION) ifExists? name                                      # dropProjection
    | SHOW HDC? ALGO name? server?                                                      # showAlgorithms
    ;

graphName: CURRENT_GRAPH | name;
graphShape: (TYPED | '::')? (ANY (PROPERTY? GRAPH)? | (PROPERTY? GRAPH)? graphType | name) | LIKE name;
graphOption: comment | shards | PARTITION BY HASH '(' name ')' | AS COPY OF name;
graphType: '{' (elementType (',' elementType)* ','?)? '}' (EDGE KEY keyProperties)?;
elementType: ((DIRECTED? elementKind TYPE? name?)? typePattern | DIRECTED? elementKind TYPE? typePhrase) requirement* comment?;
typePhrase: name propertyTypes? (CONNECTING '(' endPair (',' endPair)* ')')?;
endPair: name (TO | '->') name;
typePattern: '(' source=typeFiller ')' ('<'? '-' '[' edge=typeFiller ']' ('-' | '->') '(' target=typeFiller ')')?;
typeFiller: alias=name? ((':' | IS) labels+=name ('&' labels+=name)*)? ('|' ':'? others+=name)* '=>'? propertyTypes?;
propertyTypes: '{' (propertyType (',' propertyType)* ','?)? '}';
propertyType: name (enumeration | typeAnnotation) propertyOption*;
propertyOption: constraintType | checkCondition | enumeration | DEFAULT expression | ENCRYPT '(' STRING ')' | comment;
enumeration: ENUM '(' STRING (',' STRING)* ','? ')';
checkCondition: CHECK '(' expression ')';
requirement: checkCondition | ON DELETE CASCADE TO name;
shards: SHARDS '[' INTEGER (',' INTEGER)* ']';
server: ON name;

schemaCommand
    : SHOW elementKind? LABEL                                                           # showLabels
    | SHOW elementKind? CONSTRAINT                                                      # showConstraints
    | SHOW (elementKind schemaChoice?)? PROPERTY                                        # showProperties
    | SHOW elementKind? SCHEMA name?                                                    # showSchemas
    | (CREATE | DROP) elementKind LABEL name                                            # editLabel
    | ALTER GRAPH graphName ADD elementKind '{' namedType (',' namedType)* ','? '}'     # createSchemas
    | ALTER GRAPH graphName DROP elementKind names                                      # dropSchemas
    | ALTER elementKind schemaChoice schemaEdit                                         # editSchema
    ;

schemaEdit
    : renaming                                                                          # alterSchema
    | PROPERTY? name renaming                                                           # alterProperty
    | ALTER? PROPERTY name propertyEdit                                                 # editProperty
    | ADD PROPERTY propertyTypes                                                        # createProperties
    | (ADD | DROP) ENDS typePattern (',' typePattern)*                                  # editEnds
    | DROP PROPERTY names                                                               # dropProperties
    | ADD CONSTRAINT ifNotExists? name? constraintType ON keyProperties (WITH record)?  # createConstraint
    | ADD CONSTRAINT ifNotExists? name? (requirement | enumeration ON property=name)    # addRequirement
    | DROP CONSTRAINT ifExists? (constraintType ON names | name)                        # dropConstraint
    | DROP (CONSTRAINT ifExists?)? EDGE KEY                                             # dropEdgeKey
    ;

namedType: name typePattern requirement* comment?;
propertyEdit: SET (TYPE valueType | DEFAULT expression | enumeration) | DROP (DEFAULT | ENUM);
renaming: RENAME TO name comment? | comment;
constraintType: notNull | UNIQUE | elementKind KEY;
keyProperties: keyProperty (',' keyProperty)*;
keyProperty: name valueType??;

indexCommand
    : SHOW elementKind? indexType                                                       # showIndexes
    | CREATE indexType ifNotExists? name ON elementKind indexTarget ('|' indexTarget)*
      (OPTIONS record)? ifNotExists?                                                    # createIndex
    | DROP elementKind indexType ifExists? name ifExists?                               # dropIndex
    | DROP indexType ifExists? name ON elementKind ifExists?                            # dropIndex
    ;

indexType: (SPATIAL | VECTOR)? INDEX | FULLTEXT;
indexTarget: name ('(' indexField (',' indexField)* ')')?;
indexField: name ('(' (INTEGER | name) ')')?;

routineCommand
    : SHOW PROCEDURE name?                                                              # showProcedures
    | CREATE orReplace? PROCEDURE ifNotExists? name '(' (typedParameter (',' typedParameter)*)? ')'
      (RETURNS '(' typedColumn (',' typedColumn)* ')')? comment?
      (SECURITY (DEFINER | INVOKER))? AS STRING                                         # createProcedure
    | DROP PROCEDURE ifExists? name                                                     # dropProcedure
    | SHOW elementKind? TRIGGER                                                         # showTriggers
    | CREATE orReplace? TRIGGER ifNotExists? name ON elementKind name comment?
      (BEFORE | AFTER) event=(INSERT | SET | UPSERT | DELETE) CALL STRING               # createTrigger
    | DROP elementKind TRIGGER ifExists? name                                           # dropTrigger
    | SHOW FIELD                                                                        # showFields
    | CREATE orReplace? FIELD ifNotExists? fieldPlace
      (RETURNS valueType comment? AS STRING | comment? AS (SOURCE | DESTINATION) OF name) # createField
    | DROP FIELD ifExists? fieldPlace                                                   # dropField
    | SHOW SCHEDULED JOB name?                                                          # showSchedules
    | CREATE SCHEDULED JOB ifNotExists? name (ON GRAPH name)?
      SCHEDULE (CRON cron=STRING | EVERY INTEGER IDENTIFIER) DISABLED? AS body=STRING   # createSchedule
    | DROP SCHEDULED JOB ifExists? name                                                 # dropSchedule
    | (PAUSE | RESUME) SCHEDULED JOB name                                               # pauseSchedule
    ;

fieldPlace: name ON elementKind name;
typedParameter: PARAMETER typeAnnotation;
typedColumn: name typeAnnotation;
// A text of its own: what the string of CREATE TRIGGER holds.
triggerBody: PARAMETER CALL '{' query '}' EOF;

operationsCommand
    : SHOW JOB id?                                                                      # showJobs
    | STOP JOB id                                                                       # stopJob
    | DELETE JOB (id | '*')                                                             # clearJobs
    | TOP                                                                               # showProcesses
    | SESSION SET VALUE ifNotExists? PARAMETER typeAnnotation? '=' expression           # setParameter
    | SHOW SESSION                                                                      # showSessions
    | SHOW TRANSACTION                                                                  # showTransactions
    | KILL SESSION? (id | '*')                                                          # killProcess
    | SHOW? STATS                                                                       # showStatistics
    ;

id: INTEGER | STRING;

accessCommand
    : SHOW (USER | ROLE) name?                                                          # showGrantees
    | SHOW PRIVILEGE                                                                    # showPrivileges
    | CREATE (USER | ROLE) ifNotExists? name (WITH? password)?                          # createGrantee
    | ALTER (USER | ROLE) name (RENAME TO name | (SET | WITH) password)                 # alterGrantee
    | ALTER (USER | ROLE) name SET API (TYPED | ALL)                                    # limitGrantee
    | DROP (USER | ROLE) ifExists? name                                                 # dropGrantee
    | (GRANT grant TO | REVOKE grant FROM) (USER | ROLE)? name                          # grantOrRevoke
    ;

password: PASSWORD (STRING | PARAMETER);
grant: ROLE names | privileges (ON (elementKind schemaChoice ('*' | '(' ('*' | names) ')') | graph=schemaChoice))?;
privileges: '*' | '[' names ']';

ruleCommand
    : SHOW RULE name?                                                                   # showRules
    | CREATE orReplace? RULE ifNotExists? name ON elementKind name
      (FOR (ALL | ruleAction (',' ruleAction)*))? (TO ruleGrantee (',' ruleGrantee)*)?
      USING '(' using=expression ')' (WITH CHECK '(' check=expression ')')?             # createRule
    | DROP RULE ifExists? name (ON elementKind name)?                                   # dropRule
    ;

ruleAction: READ | INSERT | UPDATE | DELETE;
ruleGrantee: (USER | ROLE)? name;
// A text of its own: what the catalog keeps of a rule, a DEFAULT or a CHECK.
ruleCondition: expression EOF;

unsupportedCommand
    : ( (CREATE | ALTER | DROP | SHOW) feature=(BACKUP | RESOURCE)
      | (ADD | DELETE | SHOW) feature=VECTOR IDENTIFIER
      | ALTER USER name (SET | REMOVE) feature=RESOURCE
      | feature=SESSION (IDENTIFIER | SET (TIME | SCHEMA | BINDING | TABLE))
      | (CREATE | DROP) feature=SCHEMA
      | (PROPERTY? feature=GRAPH | BINDING? feature=TABLE) variable
      | feature=AT
      ) ~';'*
    ;

elementKind: NODE | EDGE;
schemaChoice: '*' | name;
comment: COMMENT STRING;
notNull: NOT NULL;
orReplace: OR REPLACE;
ifExists: IF EXISTS;
ifNotExists: IF NOT EXISTS;

// Names

names: name (',' name)*;
name: IDENTIFIER | QUOTED_NAME | STRING | plainKeyword | formKeyword | reservedKeyword;
variable: IDENTIFIER | QUOTED_NAME | plainKeyword | formKeyword;

// May name a schema, a property or a column. As a variable it needs backquotes.
reservedKeyword
    : AND | AS | CASE | CURRENT_DATE | CURRENT_TIME | CURRENT_TIMESTAMP | DISTINCT | ELSE | FALSE | IN | IS
    | LOCAL_TIMESTAMP | MATCH | NOT | NULL | OR | RETURN | SESSION_USER | THEN | TRUE | WHEN | WHERE | XOR
    ;

// May also name a variable. Before a parenthesis it starts a form of its own, and not a function call.
formKeyword: ALL | ANY | CAST | EXISTS | NONE | REDUCE | SINGLE | TRIM;

// May name anything.
plainKeyword
    : CASCADE | DEFAULT | ENUM | MERGE
    | ACYCLIC | ADD | ALGO | ALTER | ARRAY | ASC | AT | BACKUP | BETWEEN | BINDING | BOTH | BY | CALL | COMMENT | COMMIT
    | COMPACT | CONFIG | CONSTRAINT | CONTAINS | COPY | CREATE | CURRENT_GRAPH | DATE | DATETIME | DELETE | DESC
    | API | CHECK | DEFINER | INVOKER | RULE | SECURITY | UPDATE | USING
    | DESTINATION | DETACH | DIFFERENT | DIRECTED | DROP | DURATION | EDGE | ELEMENT | ENCRYPT | END | ENDS
    | EXCEPT | EXEC | EXPLAIN | FILTER | FINISH | FIRST | FOR | FORCE | FROM | FULLTEXT | GRANT | GRAPH | GROUP | HASH
    | HDC | IF | INDEX | INSERT | INTERSECT | INTERVAL | JOB | KEEP | KEY | KILL | LABEL | LABELED | LAST | LEADING
    | LET | LIKE | LIMIT | LIST | LOCAL | LOCAL_TIME | NEXT | NODE | NODETACH | NORMAL_FORM | NORMALIZED | NULLS
    | OF | OFFSET | ON | ONLY | OPTIONAL | OPTIONS | ORDER | ORDINALITY | OTHERWISE | OVERWRITE | PARTITION
    | PASSWORD | PATH | PAUSE | PRECISION | PRIVILEGE | PROCEDURE | PROFILE | PROJECTION | PROPERTY | READ
    | RECORD | REGEXP | REMOVE | RENAME | REPEATABLE | REPLACE | RESOURCE | RESUME | REVOKE | ROLE | ROLLBACK
    | SAVEPOINT | SCHEDULED | SCHEMA | SELECT | SESSION | SET | SHARDS | SHORTEST | SHOW | SIMPLE | SKIP_ | SOURCE
    | SPATIAL | START | STARTS | STATS | STOP | TABLE | TIME | TIMESTAMP | TO | TOP | TRAIL | TRAILING | TRANSACTION
    | TRANSACTION_TIMEOUT | TRIGGER | TRUNCATE | TRY | TYPE | TYPED | TYPE_MODIFIER | UNION | UNIQUE | UNKNOWN
    | UPSERT | USE | USER | VALUE | VECTOR | WALK | WITH | WITHOUT | WRITE | YIELD | ZONE | ZONED
    | FIELD
    | AFTER | BEFORE | RETURNS | HAVING | COUNT | CONNECTING | CRON | DISABLED | EVERY | SCHEDULE | CHEAPEST | COST
    | ASSERT
    ;
