import { source } from '../lib/streams/node/source.ts';
import type { Source } from '../lib/streams/node/types.ts';
import type { Fields } from '../lib/streams/records/fields.ts';
import { checkReadOptions, recordsOf } from '../lib/streams/records/read.ts';
import { destroyInputs, holdErrors, inputsOf } from '../lib/tables/read/inputs.ts';
import type { Input, JobOptions } from '../lib/tables/read/options.ts';

/**
 * Reads files, datasets or streams of bytes as plain objects, in order, a block at a time. CSV cells are strings; in JSON,
 * an integer that a number cannot hold is a bigint. Nothing is opened before the first read, and all is closed at the end.
 */
export function readRecords<T = Fields>(input: Input | readonly Input[], options: JobOptions = {}): Source<T> {
  checkReadOptions(options, 'readRecords');
  const inputs = inputsOf({ input });
  holdErrors(inputs);
  const records = source((surroundings) => recordsOf<T>({ name: 'readRecords', inputs, options }, surroundings), options.signal);
  // The job does this too, but a stream that was never read has started none.
  return records.once('close', () => destroyInputs(inputs));
}
