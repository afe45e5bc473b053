// The expression language of `--add`, `--where` and `filter`. Import it dynamically, so that other jobs do not load it.
//
//   text ─ syntax/ ─ tree ─ resolve, translate ─ typed terms ─ code ─┬─ kernel/      the rows of a scan
//                                                     └─ pruning     └─ interpreter  objects, and known values
export { type BoundExpressions, bindExpressions, type ComputedColumn } from './bind.ts';
export type { Bounds, ColumnFacts, Facts, KnownRange, KnownValue } from './pruning.ts';
export { recordPredicate } from './records.ts';
export type { ParsedExpressions, Scope } from './resolve.ts';
export { type Assignment, type Expression, parseAssignment, parseExpression } from './syntax/parse.ts';
