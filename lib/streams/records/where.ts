// Filters objects by an expression.

import type { Expression } from '../../expressions/index.ts';
import { DIALECT_OPTIONS, readSettings } from '../../formats/settings.ts';
import { checkOptions, type OptionValues } from '../../runtime/options.ts';
import { refusePromise } from '../../runtime/promises.ts';
import type { Entry } from '../entry.ts';
import { operator } from '../node/operator.ts';
import type { Operator } from '../node/types.ts';
import { hasColumn, RecordColumn } from './columns.ts';
import { recordOf } from './entry-record.ts';
import { isObject } from './fields.ts';
import { ABSENT, cellText } from './text.ts';

const ENTRY_FIELDS = new Set(['key', 'value', 'partition', 'numPartitions', 'keyColumns']);

function isEntry(chunk: unknown): chunk is Entry<unknown> {
  return isObject(chunk) && 'key' in chunk && 'value' in chunk && Object.keys(chunk).every((name) => ENTRY_FIELDS.has(name));
}

/** What has a column of a chunk. An entry's own `key`, `value.total` and so on count where its record has no such column. */
function holderOf(chunk: unknown, name: string): unknown {
  if (!isEntry(chunk)) return isObject(chunk) && !(chunk instanceof Date) ? chunk : { value: chunk };
  const record = recordOf(chunk);
  return !hasColumn(record, name) && hasColumn(chunk, name) ? chunk : record;
}

const FILTER_OPTIONS = { decimal: DIALECT_OPTIONS.decimal, null: DIALECT_OPTIONS.null };

/** How an expression reads the strings in a chunk. The readers' options of these names do not reach it. */
export interface FilterOptions extends OptionValues<typeof FILTER_OPTIONS> {}

export function whereOperator(expression: Expression, options: FilterOptions): Operator<unknown> {
  checkOptions(FILTER_OPTIONS, options, 'filter');
  const { decimal, nulls } = readSettings({ decimal: options.decimal, null: options.null });
  return operator(async function* (inbox) {
    const { recordPredicate } = await import('../../expressions/index.ts');
    const columns: RecordColumn[] = [];
    function readerOf(name: string): (chunk: unknown) => unknown {
      const column = new RecordColumn(name);
      columns.push(column);
      return (chunk) => {
        const cell = column.read(holderOf(chunk, name));
        refusePromise(cell, 'compared');
        return cell === ABSENT ? undefined : cell;
      };
    }
    const passes = await recordPredicate(expression, readerOf, cellText, { decimal, nulls });
    for await (const chunks of inbox.batches((chunk) => refusePromise(chunk, 'compared'))) yield chunks.filter(passes);
    for (const column of columns) column.checkFound();
  });
}
