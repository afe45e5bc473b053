// The notices that only the end of an input can give.
import { quoted } from '../../errors.ts';
import { totalsLabelOf } from '../csv/totals.ts';
import type { Ending, Origin } from '../scan/driver.ts';
import type { Preamble } from './preamble.ts';

/** The input was one JSON object, around what look like its rows. */
function doubtOneObject(name: string, { bulkPath }: Preamble, { records }: Ending): string | undefined {
  if (bulkPath === undefined || records !== 1) return undefined;
  const advice = `if the rows are the items of ${quoted(bulkPath)}, name that with --records; if not, use --format json`;
  return `${name} is one JSON object, and is read as one row; ${advice}`;
}

/** The last row looks like totals. */
function doubtLastRow(name: string, { totalsLabels, schema }: Preamble, { records, lastRow }: Ending): string | undefined {
  const label = totalsLabels && records > 1 ? totalsLabelOf(lastRow, schema.dialect) : undefined;
  if (label === undefined || totalsLabels?.includes(label)) return undefined;
  return `the last row of ${name} starts with ${quoted(label)}, and is read as data; if it is not, use --skip-last 1; if it is, --skip-last 0`;
}

/** `mayHaveTotals` is for a file that a person may have exported. */
export function doubtsAtEnd(name: string, preamble: Preamble, mayHaveTotals: boolean): Origin['doubtAtEnd'] {
  return (ending) => doubtOneObject(name, preamble, ending) ?? (mayHaveTotals ? doubtLastRow(name, preamble, ending) : undefined);
}
