import { type Operator, operator } from '../lib/streams/node/operator.ts';
import type { Fields } from '../lib/streams/records/fields.ts';
import { recordsOf } from '../lib/streams/records/read.ts';
import type { JobOptions } from '../lib/tables/read/options.ts';

async function* chunksOf(batches: AsyncIterable<Buffer[]>): AsyncGenerator<Buffer> {
  for await (const batch of batches) yield* batch;
}

/** Takes bytes and gives plain objects, as `readRecords` does. The first record comes once 64 KiB, or all, has arrived. */
export function parseRecords<T = Fields>(options: JobOptions = {}): Operator<T> {
  return operator<Buffer, T>((batches, closed) => recordsOf([chunksOf(batches)], options, closed), {
    signal: options.signal,
    bytes: 'in',
  });
}
