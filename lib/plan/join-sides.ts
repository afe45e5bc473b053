// What a join can be told about its two tables, so that it spills less.
import { RpartError } from '../errors.ts';
import { extensionOf } from '../formats/schema.ts';
import type { Blocks } from '../kernel/blocks.ts';
import type { JoinSide } from '../shuffle/join/rules.ts';
import { rescanTable, type TableScan } from '../tables/read/reader.ts';
import type { TableSource } from '../tables/read/source.ts';
import type { Table } from '../tables/read/table.ts';

function isPlain(table: Table, source: TableSource): boolean {
  if (table.expressions) return false;
  if (!source.dataset) return source.access === 'plain';
  const [first] = source.dataset.entries();
  return first?.path.endsWith(`.${extensionOf(source.schema.dialect)}`) === true;
}

/** Unless `rows` are all the rows of the scan, nothing is known about them. */
export function joinSide(scan: TableScan, rows: Blocks, isWhole = false): JoinSide {
  const { table } = scan;
  if (!isWhole) return { rows };
  const bytes = table.sources.reduce((sum, source) => sum + source.bytes, 0);
  const changed = (): Error =>
    new RpartError('DATASET_CHANGED', `${table.name} changed while it was being joined; run the job again, or join a copy`);
  return {
    rows,
    bytes: bytes < Infinity ? bytes : undefined,
    isPlain: table.sources.every((source) => isPlain(table, source)),
    source: table.sources.some(({ access }) => access === 'once') ? undefined : { read: () => rescanTable(scan), changed },
  };
}
