// The steps that make a row's value: the row as it is wherever possible, else its cells written anew.
import {
  FLAG_IF_MISSING,
  OP_CLOSE,
  OP_CUT,
  OP_EMIT,
  OP_EMIT_ROW,
  OP_OPEN,
  OP_OPEN_COPY,
  OP_PUT,
  OP_PUT_REST,
  OP_VALUE,
} from '../../kernel/opcodes.ts';
import { isSameList, isSameSyntax, isSelfDescribing, type Schema, uniqueNames } from '../schema.ts';
import type { Layout, Step } from './row-program.ts';

export interface Rewrite {
  target: Schema;
  /** Fields of the source that the target lacks. */
  dropped?: readonly string[];
  escapeFormulas?: boolean;
  /** Every row must have exactly the target's cells. */
  even?: boolean;
}

/** Writes a field under a name. With no field, it writes an empty cell, or in JSON nothing. */
export function put(field: string | undefined, name: string, flags = 0): Step {
  return { op: OP_PUT, field, flags, argument: `${JSON.stringify(name)}:` };
}

/** An extra cell whose number is already a column's name is named as a repeated column is. */
function putRest({ dialect, fields }: Schema): Step {
  const numbers = isSelfDescribing(dialect) ? fields.filter((field) => /^\d+$/.test(field)) : [];
  const others = uniqueNames([...fields, ...numbers]).slice(fields.length);
  return { op: OP_PUT_REST, argument: numbers.map((number, index) => `"${number}":"${others[index]}":`).join('') };
}

function jsonSteps(layout: Layout, dropped: readonly string[]): Step[] {
  const restored = layout.pathFields.filter((field) => !dropped.includes(field));
  if (dropped.length + restored.length === 0) return [];
  return [
    { op: OP_OPEN_COPY },
    ...dropped.map((field) => ({ op: OP_CUT, field })),
    ...restored.map((field) => put(field, field, layout.keysDropped ? 0 : FLAG_IF_MISSING)),
  ];
}

function tableSteps(layout: Layout, { target, escapeFormulas, even }: Rewrite): Step[] {
  const { dialect, fields } = layout;
  const rewritten = (escapeFormulas && !isSelfDescribing(target.dialect)) || (even && dialect.ragged);
  const unchanged =
    isSameSyntax(dialect, target.dialect) && isSameList(fields, target.fields) && (target.dialect.ragged || !dialect.ragged);
  if (unchanged && !rewritten) return [];
  const rest = dialect.ragged && !even ? [putRest(target)] : [];
  return [{ op: OP_OPEN }, ...target.fields.map((field) => put(field, field)), ...rest];
}

/** The last steps of a program, which emit the key so far with the row in the target's schema. */
export function emitRow(layout: Layout, rewrite: Rewrite): Step[] {
  const bothJson = isSelfDescribing(layout.dialect) && isSelfDescribing(rewrite.target.dialect);
  const steps = bothJson ? jsonSteps(layout, rewrite.dropped ?? []) : tableSteps(layout, rewrite);
  return steps.length === 0 ? [{ op: OP_EMIT_ROW }] : [{ op: OP_VALUE }, ...steps, { op: OP_CLOSE }, { op: OP_EMIT }];
}
