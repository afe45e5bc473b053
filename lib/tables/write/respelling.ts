// Rows are placed and sorted by the text of their cells, and Parquet may give a value back in another spelling: `1.5` as
// `1.50`, or a time with a `T`. What a manifest says of the rows must hold for the spelling that is read back.
import { type Description, fixedPartitions, keyFields } from '../../dataset/manifest.ts';
import type { ColumnType, StagedColumn } from '../../formats/parquet/types.ts';
import type { OrderColumn } from '../../keys/columns.ts';

/**
 * A key that is hashed, or that names files, keeps its spelling. So does one that is added to a dataset's ranges. New ranges
 * and a sort order give way instead, since their columns are mostly amounts and times, which should have their types.
 */
export function spellingRule({ partitioner, sort }: Description, field: string, isAddition: boolean): StagedColumn['spelling'] {
  if (keyFields(partitioner).includes(field)) return partitioner.type === 'range' && !isAddition ? 'watched' : 'kept';
  return sort?.by.some(({ column }) => column === field) ? 'watched' : undefined;
}

function ordersByValue({ type: order, decimal }: OrderColumn, type: ColumnType): boolean {
  if (type.startsWith('timestamp')) return order === 'date';
  return /^(int|decimal|double)/.test(type) && (order === 'any' || order === 'num') && decimal === '.';
}

/** `respelled` has the fields that read back otherwise than they were written, with their types. */
export function withoutBrokenClaims(description: Description, respelled: ReadonlyMap<string, ColumnType>): Description {
  const { partitioner, sort } = description;
  const isPlaced = !keyFields(partitioner).some((field) => respelled.has(field));
  // Values that become equal are out of order only if a later column tells them apart.
  const isSorted = sort?.by.every((order, index) => {
    const type = respelled.get(order.column);
    return type === undefined || (index === sort.by.length - 1 && ordersByValue(order, type));
  });
  return {
    ...description,
    partitioner: isPlaced ? partitioner : { type: 'numbered', partitions: fixedPartitions(partitioner) as number },
    sort: isSorted ? sort : null,
  };
}
