import { checkOptionNames } from '../lib/runtime/options.ts';
import { operator } from '../lib/streams/node/operator.ts';
import type { Operator } from '../lib/streams/node/types.ts';
import type { Fields } from '../lib/streams/records/fields.ts';
import { FORMAT_OPTION_NAMES } from '../lib/streams/records/formatter.ts';
import { type FormatRecordsOptions, RecordPrinter } from '../lib/streams/records/printer.ts';

/**
 * Takes objects and gives UTF-8 text, in order, holding nothing. CSV has the given `columns`, or else those of the first
 * record; a later record with another field is then an error, since the header has gone out.
 */
export function formatRecords(options: FormatRecordsOptions = {}): Operator<Buffer, object> {
  checkOptionNames(options, [...FORMAT_OPTION_NAMES, 'crlf', 'bom'], 'formatRecords');
  const printer = new RecordPrinter(options);
  const demand = { keepsText: false, takesRows: true, syntax: printer.syntax };
  return operator<Fields, Buffer>((inbox, { closed }) => printer.print(inbox.items(), closed), { bytes: 'out', demand });
}
