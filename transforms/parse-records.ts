import { operator } from '../lib/streams/node/operator.ts';
import type { Operator } from '../lib/streams/node/types.ts';
import type { Fields } from '../lib/streams/records/fields.ts';
import { checkReadOptions, recordsOf } from '../lib/streams/records/read.ts';
import type { JobOptions } from '../lib/tables/read/options.ts';

async function* chunksOf(batches: AsyncIterable<Buffer[]>): AsyncGenerator<Buffer> {
  for await (const batch of batches) yield* batch;
}

/**
 * Takes bytes and gives plain objects, as `readRecords` does. The first record comes once 64 KiB, or all, has arrived. With
 * `format` given as `ndjson` or `lines`, each comes as soon as its line has.
 */
export function parseRecords<T = Fields>(options: JobOptions = {}): Operator<T, Uint8Array | string> {
  checkReadOptions(options, 'parseRecords');
  return operator<Buffer, T>(
    (inbox, surroundings) => recordsOf({ name: 'parseRecords', inputs: [chunksOf(inbox.batches())], options }, surroundings),
    { signal: options.signal, bytes: 'in' },
  ) as Operator<T>;
}
