import type { Writable } from 'node:stream';
import { runJob } from '../lib/jobs/job.ts';
import type { Key } from '../lib/keys/key.ts';
import type { Entry } from '../lib/streams/entry.ts';
import { sink } from '../lib/streams/node/sink.ts';
import type { Fields } from '../lib/streams/records/read.ts';
import { EntryWriter, type WritePartsOptions } from '../lib/streams/records/write.ts';
import { openDatasetOutput } from '../lib/tables/write/open.ts';

/**
 * Writes entries to a dataset, in arrival order within each part, and commits before it finishes. If it is destroyed
 * first, nothing is published or left behind. CSV without `columns` gets every field of every record, and so holds the
 * rows, spilling, until the last.
 */
export function writeParts<K = Key, V = Fields>(directory: string, options: WritePartsOptions<K, V> = {}): Writable {
  const writer = new EntryWriter(options);
  return sink<Entry<K, V>>(async (batches, signal) => {
    await runJob({ memory: '64MB', ...options, format: undefined, threads: 1, signal }, undefined, async (job) => {
      await writer.write(job, await openDatasetOutput(job, { ...options, out: directory }), batches);
    });
  }, options.signal);
}
