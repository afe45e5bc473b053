import type { Writable } from 'node:stream';
import type { Key } from '../lib/keys/key.ts';
import { runJob } from '../lib/plan/run.ts';
import type { Entry } from '../lib/streams/entry.ts';
import { sink } from '../lib/streams/node/sink.ts';
import type { Fields } from '../lib/streams/records/fields.ts';
import { EntryWriter, type WritePartsOptions } from '../lib/streams/records/write.ts';
import { JOB_OPTIONS } from '../lib/tables/read/options.ts';
import { openDatasetOutput } from '../lib/tables/write/open.ts';
import { OUTPUT_OPTIONS } from '../lib/tables/write/options.ts';

/**
 * Writes entries to a dataset, in arrival order within each part, and commits before it finishes. If it is destroyed
 * first, nothing is published or left behind. CSV without `columns` gets every field of every record, and so holds the
 * rows, spilling, until the last.
 */
export function writeParts<K = Key, V = Fields>(directory: string, options: WritePartsOptions<K, V> = {}): Writable {
  const writer = new EntryWriter(options);
  return sink<Entry<K, V>>(async (batches, signal) => {
    const signature = { name: 'writeParts', options: { ...JOB_OPTIONS, ...OUTPUT_OPTIONS } };
    await runJob(signature, { memory: '64MB', ...options, format: undefined, threads: 1, signal }, undefined, async (context) => {
      await writer.write(context, await openDatasetOutput(context, { ...options, out: directory }), batches);
    });
  }, options.signal);
}
