// Infers the types of columns from their values. More values can only widen a type, so a type that some rows give, and that
// all rows fit, is the type that all rows give.
import type { Workspace } from '../../../runtime/workspace.ts';
import { MAX_WRITTEN_PRECISION } from '../column-type.ts';
import * as L from '../layout/index.ts';
import type { ColumnType, StagedTable } from '../types.ts';
import { Leaves } from './leaves.ts';
import { runOnSlices } from './slices.ts';

/** What the values of one column have in common, as `EVIDENCE_KINDS` and its neighbours have it. */
export interface Evidence {
  kinds: number;
  wholeDigits: number;
  scale: number;
}

/** The digits of a decimal in 64 bits. Inferred decimals have these or the most, which leaves room for later appends. */
const SHORT_PRECISION = 18;
const NUMBER_KINDS = L.SEEN_NUMBER | L.SEEN_NOT_INT | L.SEEN_NOT_DECIMAL | L.SEEN_NOT_DOUBLE;
const SOLE_KINDS = new Map([
  [L.SEEN_BOOL, 'bool'],
  [L.SEEN_DATE, 'date'],
  [L.SEEN_LOCAL_TIME, 'timestamp'],
  [L.SEEN_ZONED_TIME, 'timestamp(us,utc)'],
]);

function numberType({ kinds, wholeDigits, scale }: Evidence): ColumnType {
  if (!(kinds & L.SEEN_NOT_INT)) return 'int';
  const digits = kinds & L.SEEN_NOT_DECIMAL ? Infinity : wholeDigits + scale;
  const areDoubles = !(kinds & L.SEEN_NOT_DOUBLE);
  if (digits <= SHORT_PRECISION) return `decimal(${SHORT_PRECISION},${scale})`;
  // Long fractions that doubles all hold were most likely printed from doubles.
  if (digits <= MAX_WRITTEN_PRECISION && !(areDoubles && scale > 0)) return `decimal(${MAX_WRITTEN_PRECISION},${scale})`;
  return areDoubles ? 'double' : 'text';
}

export function inferredType(evidence: Evidence): ColumnType {
  const { kinds } = evidence;
  return kinds !== 0 && (kinds & ~NUMBER_KINDS) === 0 ? numberType(evidence) : (SOLE_KINDS.get(kinds) ?? 'text');
}

/** The evidence of each column, from the first slices of the table or from all. */
export async function survey(workspace: Workspace, table: StagedTable, maxSlices = Infinity): Promise<Evidence[]> {
  const { heap } = workspace;
  const rules = table.columns.map(({ name, given, quotesStrings, hasEmptyStrings, hasDecimalComma }) => ({
    name,
    hasDecimalComma,
    type: 'double',
    fit: L.FIT_INFERRED,
    refusesQuotes: quotesStrings && given?.by !== 'declared',
    keepsEmpty: hasEmptyStrings && given?.by !== 'declared',
  }));
  const leaves = new Leaves(workspace, rules);
  const all = rules.map(() => ({ kinds: 0, wholeDigits: 0, scale: 0 }));
  let slicesLeft = maxSlices;
  try {
    for await (const { slice } of runOnSlices(workspace, leaves, table.files(), 'surveySlice')) {
      all.forEach((evidence, column) => {
        const at = slice.get(L.SLICE_OUT) + column * L.EVIDENCE_BYTES;
        evidence.kinds |= heap.get(at, L.EVIDENCE_KINDS);
        evidence.wholeDigits = Math.max(evidence.wholeDigits, heap.get(at, L.EVIDENCE_WHOLE_DIGITS));
        evidence.scale = Math.max(evidence.scale, heap.get(at, L.EVIDENCE_SCALE));
      });
      if (--slicesLeft === 0) break;
    }
    return all;
  } finally {
    leaves.free();
  }
}
