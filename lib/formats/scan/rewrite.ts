// The steps that make a row's value: the row as it is wherever possible, else its cells written anew.
import {
  FLAG_IF_MISSING,
  FLAG_REPLACE,
  OP_CLOSE,
  OP_CUT,
  OP_EMIT,
  OP_EMIT_PLAIN_ROW,
  OP_EMIT_ROW,
  OP_OPEN,
  OP_OPEN_COPY,
  OP_PUT,
  OP_PUT_REST,
  OP_PUT_RUN,
  OP_VALUE,
} from '../../kernel/opcodes.ts';
import { isSameList, isSameSyntax, isSelfDescribing, isTyped, type Schema, uniqueNames } from '../schema.ts';
import type { Layout, Step } from './row-program.ts';

export interface Rewrite {
  target: Schema;
  /** Fields of the source that the target lacks. */
  dropped?: readonly string[];
  escapeFormulas?: boolean;
  /** Every row must have exactly the target's cells. */
  even?: boolean;
}

/** Writes a column under a name. With no field, it writes an empty cell, or in JSON nothing. */
export function put(field: string | undefined, name: string, flags = 0): Step {
  return { op: OP_PUT, field, isTopLevel: true, flags, argument: `${JSON.stringify(name)}:` };
}

/** As `put`, for a field that a user named, which may be a path to a nested JSON member. */
export function putPath(field: string | undefined, name: string): Step {
  return { ...put(field, name), isTopLevel: false };
}

/** An extra cell whose number is already a column's name is named as a repeated column is. */
function putRest({ dialect, fields }: Schema): Step {
  const numbers = isSelfDescribing(dialect) ? fields.filter((field) => /^\d+$/.test(field)) : [];
  const others = uniqueNames([...fields, ...numbers]).slice(fields.length);
  return { op: OP_PUT_REST, argument: numbers.map((number, index) => `"${number}":"${others[index]}":`).join('') };
}

/** Edits a copy of a JSON record. A computed member that the record has keeps its place, and other new members come last. */
function jsonSteps({ pathFields, keysDropped, expressions }: Layout, { target, dropped = [] }: Rewrite): Step[] {
  const excluded = target.projection?.fields ?? [];
  const isWritten = (field: string): boolean => !dropped.includes(field) && !excluded.includes(field);
  const isKnownMissing = (field: string): boolean => keysDropped === true && pathFields.includes(field);
  const computed = (expressions?.outputs ?? []).filter(isWritten);
  const added = [...new Set([...pathFields.filter(isWritten), ...computed])];
  if (dropped.length + excluded.length + added.length === 0) return [];
  return [
    { op: OP_OPEN_COPY },
    ...dropped.map((field) => ({ op: OP_CUT, field, isTopLevel: true })),
    ...excluded.map((field) => ({ op: OP_CUT, field })),
    ...computed.map((field) => ({ op: OP_CUT, field, flags: FLAG_REPLACE })),
    ...added.map((field) => put(field, field, isKnownMissing(field) ? 0 : FLAG_IF_MISSING)),
  ];
}

/** Where cells keep their spelling, puts an `OP_PUT_RUN` before each run of steps that write neighbouring cells of the row. */
export function withRuns({ dialect, fields, expressions }: Layout, { target }: Rewrite, puts: Step[]): Step[] {
  if (isSelfDescribing(dialect) || !isSameSyntax(dialect, target.dialect)) return puts;
  const cells = new Map<string | undefined, number>(fields.map((field, index) => [field, index]));
  for (const field of expressions?.outputs ?? []) cells.delete(field);
  const runs: Step[][] = [];
  let nextCell = Number.NaN;
  for (const step of puts) {
    if (cells.get(step.field) === nextCell) runs.at(-1)?.push(step);
    else runs.push([step]);
    nextCell = Number(cells.get(step.field)) + 1;
  }
  return runs.flatMap((run) => (run.length > 1 ? [{ op: OP_PUT_RUN, argument: run.length }, ...run] : run));
}

function selectionSteps(layout: Layout, rewrite: Rewrite): Step[] {
  const puts = rewrite.target.fields.map((field) => putPath(field, field));
  return [{ op: OP_OPEN }, ...withRuns(layout, rewrite, puts)];
}

function tableSteps(layout: Layout, rewrite: Rewrite): Step[] {
  const { target, escapeFormulas, even } = rewrite;
  const { dialect, fields } = layout;
  // A blank line that passes through gets quotes, which would make a null the empty string.
  const mayBeNullLine = isTyped(target.dialect) && fields.length === 1;
  const rewritten = mayBeNullLine || (escapeFormulas && !isSelfDescribing(target.dialect)) || (even && dialect.ragged);
  const unchanged =
    isSameSyntax(dialect, target.dialect) && isSameList(fields, target.fields) && (target.dialect.ragged || !dialect.ragged);
  if (unchanged && !rewritten && !layout.expressions?.outputs.length) return [];
  const rest = dialect.ragged && !even ? [putRest(target)] : [];
  const puts = target.fields.map((field) => put(field, field));
  return [{ op: OP_OPEN }, ...withRuns(layout, rewrite, puts), ...rest];
}

function valueSteps(layout: Layout, rewrite: Rewrite): Step[] {
  const { dialect, projection } = rewrite.target;
  if (projection && !projection.isExclusion) return selectionSteps(layout, rewrite);
  return isSelfDescribing(layout.dialect) && isSelfDescribing(dialect) ? jsonSteps(layout, rewrite) : tableSteps(layout, rewrite);
}

/** The last steps of a program, which emit the key so far with the row in the target's schema. */
export function emitRow(layout: Layout, rewrite: Rewrite): Step[] {
  const steps = valueSteps(layout, rewrite);
  return steps.length === 0 ? [{ op: OP_EMIT_ROW }] : [{ op: OP_VALUE }, ...steps, { op: OP_CLOSE }, { op: OP_EMIT }];
}

/** As `emitRow`, for a canonical program: a row passes through only if writing its cells anew would not change it. */
export function emitCanonicalRow(layout: Layout, target: Schema): Step[] {
  const steps = emitRow(layout, { target });
  if (steps[0]?.op !== OP_EMIT_ROW) return steps;
  const cells = target.fields.map((field) => put(field, field));
  return [{ op: OP_EMIT_PLAIN_ROW }, { op: OP_VALUE }, { op: OP_OPEN }, ...cells, { op: OP_CLOSE }, { op: OP_EMIT }];
}
