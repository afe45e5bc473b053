// Bounds how many bytes of keys and values a program makes of each byte of a row, so that the scanner can check its room once.
import * as L from '../../kernel/opcodes.ts';
import { type Dialect, isSelfDescribing } from '../schema.ts';
import type { Step } from './row-program.ts';

/** Escaping for JSON makes six bytes of one, and no key encoding makes more. */
const GROWTH = 6;
/** A ragged row's empty cell takes one byte, and a name of up to this many in JSON. */
const REST_GROWTH = 20;

/** The row of each series repeats the key. */
export function copiesOf(steps: readonly Step[]): number {
  return 1 + steps.filter(({ op }) => op === L.OP_SERIES).length;
}

/** Different cells hold different bytes of a row, so what counts is how often one cell can be written. */
export function growthOf(steps: readonly Step[], dialect: Dialect): number {
  const uses = new Map<string, number>();
  let most = 1;
  let rest = 0;
  for (const { op, field } of steps) {
    if (op === L.OP_PUT_REST) rest = REST_GROWTH;
    if (field === undefined || op === L.OP_HASH) continue;
    const top = isSelfDescribing(dialect) ? (field.split('.')[0] as string) : field;
    uses.set(top, (uses.get(top) ?? 0) + 1);
    most = Math.max(most, uses.get(top) ?? 0);
  }
  return GROWTH * most * copiesOf(steps) + rest + 2;
}
