// Typed expressions. Names are resolved, conversions are explicit, and constants are folded.
import type { Operation } from './operations/operation.ts';
import type { ExpressionText } from './syntax/source.ts';
import type { Type, Value } from './values/value.ts';

/** Where a term was written. */
export interface Place {
  source: ExpressionText;
  at: number;
}

export interface Call {
  kind: 'call';
  type: Type;
  operation: Operation;
  operands: Term[];
  place: Place;
}

/** A term that is used several times, and evaluated once. */
export interface Shared {
  kind: 'shared';
  type: Type;
  term: Term;
  /** For a computed column, its number among the assignments. */
  assignment?: number;
}

export interface Choice {
  kind: 'case';
  type: Type;
  branches: { test: Term; result: Term }[];
  otherwise: Term;
}

/** Evaluated from the left, and no further than it takes to know the result. */
export interface Sequence {
  kind: 'and' | 'or' | 'coalesce';
  type: Type;
  operands: Term[];
}

export type Term =
  | Call
  | Shared
  | Choice
  | Sequence
  | { kind: 'constant'; type: Type; value: Value }
  /** The cell of the input column with this number. */
  | { kind: 'input'; type: Type; input: number };

export const NULL: Term = { kind: 'constant', type: 'null', value: null };

export function constant(type: Type, value: Value): Term {
  return { kind: 'constant', type, value };
}

export function share(term: Term): Term {
  return term.kind === 'constant' || term.kind === 'shared' ? term : { kind: 'shared', type: term.type, term };
}

/** The term itself, without the marks that it is shared. */
export function unshared(term: Term): Term {
  let inner = term;
  while (inner.kind === 'shared') inner = inner.term;
  return inner;
}

/** The conditions that must all be true for this one to be, in order. */
export function conjunctsOf(condition: Term): Term[] {
  return condition.kind === 'and' ? condition.operands.flatMap(conjunctsOf) : [condition];
}

function childrenOf(term: Term): readonly Term[] {
  if (term.kind === 'shared') return [term.term];
  if (term.kind === 'case') return [...term.branches.flatMap(({ test, result }) => [test, result]), term.otherwise];
  return 'operands' in term ? term.operands : [];
}

/** A term and all that it is made of, each once. It does not recurse, since `a + b + ...` is as deep as it is long. */
export function termsOf(root: Term, isSkipped: (term: Term) => boolean = () => false): Set<Term> {
  const terms = new Set(isSkipped(root) ? [] : [root]);
  for (const term of terms) for (const child of childrenOf(term)) if (!isSkipped(child)) terms.add(child);
  return terms;
}

/** The numbers of the input columns that a term reads, directly or through computed columns. */
export function inputsOf(root: Term): number[] {
  return [...termsOf(root)].flatMap((term) => (term.kind === 'input' ? [term.input] : []));
}
