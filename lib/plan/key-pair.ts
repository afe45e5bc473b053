// The key of a join, on each of its two sides.
import { keyFields, type Partitioning } from '../dataset/manifest.ts';
import { counted, RpartError, usage } from '../errors.ts';
import type { Columns } from '../keys/columns.ts';
import { findFields } from '../tables/read/columns.ts';
import type { Table } from '../tables/read/table.ts';
import { keepsKeysTogether } from './job-plan.ts';

/** The key's fields on each side. */
export interface KeyPair {
  left: string[];
  right: string[];
}

/** With two inputs, an unknown column must say which of them lacks it. */
function findOnSide(table: Table, columns: Columns, flag: string, hint = ''): Promise<string[]> {
  return findFields(table, columns, flag).catch((error) => {
    if (!(error instanceof RpartError) || error.code !== 'UNKNOWN_COLUMN') throw error;
    throw new RpartError(error.code, `${table.name}: ${error.message}${hint}`, { file: table.name, column: error.column });
  });
}

export async function findKeys(left: Table, right: Table, on: Columns, rightOn: Columns | undefined): Promise<KeyPair> {
  const keys = {
    left: await findOnSide(left, on, '--on'),
    right: await findOnSide(
      right,
      rightOn ?? on,
      '--right-on',
      rightOn ? '' : '; if the key has another name there, use --right-on',
    ),
  };
  if (keys.left.length === keys.right.length) return keys;
  throw usage(`--on names ${counted(keys.left.length, 'column')} and --right-on ${keys.right.length}; they must pair up`);
}

/** Whether both sides are partitioned by the same columns of the key. */
export function arePaired(keys: KeyPair, exact: boolean, [left, right]: Partitioning[]): boolean {
  if (!left || !right || !keepsKeysTogether(left, keys.left, exact)) return false;
  const rightFields = keyFields(right);
  return keyFields(left).every((field, index) => keys.right[keys.left.indexOf(field)] === rightFields[index]);
}
