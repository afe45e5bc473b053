import { type Source, source } from '../lib/streams/node/source.ts';
import type { Fields } from '../lib/streams/records/fields.ts';
import { recordsOf } from '../lib/streams/records/read.ts';
import { destroyInputs, holdErrors, inputsOf } from '../lib/tables/read/inputs.ts';
import type { Input, JobOptions } from '../lib/tables/read/options.ts';

/**
 * Reads files, datasets or streams of bytes as plain objects, in order, a block at a time. CSV cells are strings; in JSON,
 * an integer that a number cannot hold is a bigint. Nothing is opened before the first read, and all is closed at the end.
 */
export function readRecords<T = Fields>(input: Input | readonly Input[], options: JobOptions = {}): Source<T> {
  const inputs = inputsOf({ input });
  holdErrors(inputs);
  const records = source((closed) => recordsOf<T>(inputs, options, closed), options.signal);
  // The job does this too, but a stream that was never read has started none.
  return records.once('close', () => destroyInputs(inputs));
}
