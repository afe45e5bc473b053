import type { Key } from '../lib/keys/key.ts';
import { runJob } from '../lib/plan/run.ts';
import type { Stats } from '../lib/runtime/counters.ts';
import { checkOptionNames } from '../lib/runtime/options.ts';
import { POOL } from '../lib/runtime/runtime.ts';
import { parseSize } from '../lib/sizes.ts';
import type { Entry } from '../lib/streams/entry.ts';
import type { Inbox } from '../lib/streams/node/inbox.ts';
import { sink } from '../lib/streams/node/sink.ts';
import type { Sink } from '../lib/streams/node/types.ts';
import { newPool, poolToJoin } from '../lib/streams/pool.ts';
import type { Fields } from '../lib/streams/records/fields.ts';
import { FORMAT_OPTION_NAMES } from '../lib/streams/records/formatter.ts';
import { DATASET_OPTION_NAMES, EntryWriter, RUN_OPTION_NAMES, type WritePartsOptions } from '../lib/streams/records/write.ts';
import { JOB_OPTIONS } from '../lib/tables/read/options.ts';
import { openDatasetOutput } from '../lib/tables/write/open.ts';
import { OUTPUT_OPTIONS } from '../lib/tables/write/options.ts';

/** The stream that `writeParts` returns. */
export type PartsWriter<K = Key, V = Fields> = Sink<Entry<K, V>> & {
  /** What was written, once the stream has finished. */
  readonly stats?: Stats;
};

const JOB_NAMES = [...DATASET_OPTION_NAMES, ...RUN_OPTION_NAMES];
const SIGNATURE = { name: 'writeParts', options: { ...JOB_OPTIONS, ...OUTPUT_OPTIONS } };
const DEFAULT_MEMORY = '64MB';

/**
 * Writes entries to a dataset, in arrival order within each part, and commits before it finishes. If it is destroyed
 * first, nothing is published or left behind. CSV without `columns` gets every field of every record.
 */
export function writeParts<K = Key, V = Fields>(directory: string, options: WritePartsOptions<K, V> = {}): PartsWriter<K, V> {
  checkOptionNames(options, ['by', 'record', ...FORMAT_OPTION_NAMES, ...JOB_NAMES], 'writeParts');
  const writer = new EntryWriter(options as WritePartsOptions);
  const given: Pick<WritePartsOptions, (typeof JOB_NAMES)[number]> = Object.fromEntries(
    JOB_NAMES.map((name) => [name, options[name]]),
  );
  const memory = given.memory ?? DEFAULT_MEMORY;

  async function write(inbox: Inbox<Entry<unknown>>, signal: AbortSignal): Promise<void> {
    const { firstRows } = inbox;
    const pool = (firstRows && poolToJoin(firstRows, parseSize(memory, 'memory'))) ?? newPool(given.threads);
    const settings = { ...given, memory, signal, [POOL]: pool };
    const stats = await runJob(SIGNATURE, settings, undefined, async (context) => {
      // `pipeline()` may settle without waiting for this stream to close, so the staged files go inside `destroy()`.
      signal.addEventListener('abort', () => void context.workspace.close(false));
      await writer.write(
        context,
        await openDatasetOutput(context, { ...given, to: options.format, out: directory }),
        inbox.items(),
      );
    });
    Object.assign(stream, { stats });
  }

  const takesRows = options.record === undefined;
  const stream = sink(write, options.signal, { keepsText: false, takesRows, syntax: writer.formatter.isJson ? 'json' : 'csv' });
  return stream;
}
