import {
  type ATN,
  type ATNState,
  type ParserRuleContext,
  RuleStopState,
  RuleTransition,
  Token,
  type Transition,
} from "antlr4ng";

/** A place in the grammar, just before the token at `tokenIndex`. */
export interface Checkpoint {
  readonly state: number;
  readonly context: ParserRuleContext | null;
  readonly tokenIndex: number;
}

export interface DeadEnd {
  /** The first token that no reading of the text allows. */
  readonly token: Token;
  /** The tokens that could stand there, each with the rule that would take it. */
  readonly tokens: readonly { readonly type: number; readonly rule: number }[];
  /** The described rules that could start there. Their tokens are not in `tokens`. */
  readonly rules: ReadonlySet<number>;
}

/** A stack of states to return to. Equal stacks are one object, so that a walk can tell where it has been. */
class Stack {
  private readonly taller = new Map<ATNState, Stack>();

  constructor(
    readonly top?: ATNState,
    readonly rest?: Stack,
  ) {}

  push(state: ATNState): Stack {
    const stack = this.taller.get(state) ?? new Stack(state, this);
    this.taller.set(state, stack);
    return stack;
  }
}

interface Reading {
  readonly state: ATNState;
  readonly stack: Stack;
}

interface Move {
  readonly transition: Transition;
  readonly stack: Stack;
}

/** Bounds the work on ambiguous text. The readings that are left out only shorten the list of what was expected. */
const MAX_READINGS = 200;

/**
 * Follows every reading of the tokens from a checkpoint until none is left. ANTLR's own report names only what the
 * last decision wanted, and forgets the optional parts that it had just passed over.
 */
export function findDeadEnd(
  atn: ATN,
  from: Checkpoint,
  tokens: readonly Token[],
  isDescribed: (rule: number) => boolean,
): DeadEnd {
  let readings: Reading[] = [{ state: atn.states[from.state] as ATNState, stack: stackOf(atn, from.context) }];
  let index = from.tokenIndex;
  for (; index < tokens.length - 1; index++) {
    const { type } = tokens[index] as Token;
    const next = movesFrom(readings, () => true)
      .filter(({ transition }) => transition.matches(type, Token.MIN_USER_TOKEN_TYPE, atn.maxTokenType))
      .map(({ transition, stack }) => ({ state: transition.target, stack }));
    if (next.length === 0) break;
    readings = next.slice(0, MAX_READINGS);
  }

  const rules = new Set<number>();
  const moves = movesFrom(readings, (rule) => {
    if (isDescribed(rule)) rules.add(rule);
    return !isDescribed(rule);
  });
  const allowed = moves.flatMap(({ transition: { label, target } }) =>
    (label?.toArray() ?? []).map((type) => ({ type, rule: target.ruleIndex })),
  );
  return { token: tokens[index] as Token, tokens: allowed, rules };
}

function stackOf(atn: ATN, context: ParserRuleContext | null): Stack {
  const returns: ATNState[] = [];
  for (let rule = context; rule && rule.invokingState >= 0; rule = rule.parent) {
    const call = atn.states[rule.invokingState]?.transitions[0];
    if (call instanceof RuleTransition) returns.push(call.followState);
  }
  return returns.reduceRight((stack, state) => stack.push(state), new Stack());
}

/** The transitions that take a token, reached without taking one, through the rules that `enter` allows. */
function movesFrom(readings: readonly Reading[], enter: (rule: number) => boolean): Move[] {
  const moves: Move[] = [];
  const seen = new Map<Stack, Set<ATNState>>();
  const pending = readings.toReversed();
  for (let reading = pending.pop(); reading; reading = pending.pop()) {
    const { state, stack } = reading;
    const states = seen.get(stack) ?? new Set();
    if (states.has(state)) continue;
    seen.set(stack, states.add(state));

    if (state instanceof RuleStopState) {
      if (stack.top && stack.rest) pending.push({ state: stack.top, stack: stack.rest });
      continue;
    }
    for (const transition of state.transitions.toReversed()) {
      if (transition instanceof RuleTransition) {
        if (!enter(transition.ruleIndex)) continue;
        pending.push({ state: transition.target, stack: stack.push(transition.followState) });
      } else if (transition.isEpsilon) pending.push({ state: transition.target, stack });
      else moves.push({ transition, stack });
    }
  }
  return moves;
}
