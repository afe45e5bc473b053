import { quoted, RpartError, usage } from '../lib/errors.ts';
import { NO_COLUMNS, preambleOf } from '../lib/formats/schema.ts';
import { type Operator, operator } from '../lib/streams/node/operator.ts';
import type { Fields } from '../lib/streams/records/fields.ts';
import { type FormatOptions, RowFormatter } from '../lib/streams/records/formatter.ts';

/**
 * Takes objects and gives UTF-8 text, in order, holding nothing. CSV has the given `columns`, or else those of the first
 * record; a later record with another field is then an error, since the header has gone out.
 */
export function formatRecords(options: FormatOptions = {}): Operator<Buffer> {
  const formatter = new RowFormatter(options);
  let width: number | undefined;

  function line(record: Fields): string {
    if (typeof record !== 'object' || record === null)
      throw new RpartError('BAD_INPUT', `formatRecords takes objects, not a ${typeof record}`);
    const row = formatter.format(record);
    if (formatter.isOpen && formatter.columns.length === 0) throw usage(NO_COLUMNS);
    const head = width === undefined ? preambleOf(formatter.schema) : '';
    width ??= formatter.columns.length;
    const column = formatter.columns[width];
    if (column === undefined) return `${head}${row}\n`;
    throw new RpartError(
      'BAD_RECORD',
      `the field ${quoted(column)} is not in the first record, so the header lacks it; name every field in columns`,
      { column },
    );
  }

  async function* format(batches: AsyncIterable<Fields[]>): AsyncGenerator<Buffer[]> {
    for await (const batch of batches) yield [Buffer.from(batch.map(line).join(''))];
    if (width === undefined && preambleOf(formatter.schema) !== '') yield [Buffer.from(preambleOf(formatter.schema))];
  }
  return operator(format, { bytes: 'out' });
}
