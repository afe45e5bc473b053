// What all operators that hold data share: their options, their other inputs, and a place to spill.
import { usage } from '../../errors.ts';
import { checkOptionNames } from '../../runtime/options.ts';
import { MB, parseSize, type Size } from '../../sizes.ts';
import { checkEntry, type Entry } from '../entry.ts';
import type { Inbox, Offer } from '../node/inbox.ts';
import { batchesOf, type Entries, endedError, streamOf } from '../node/inputs.ts';
import type { Demand } from '../node/link.ts';
import { operator, type Surroundings } from '../node/operator.ts';
import type { ChunkBatch } from '../node/pump.ts';
import type { Operator } from '../node/types.ts';
import { type Codec, checkCodec } from './serializer.ts';
import { Storage } from './storage.ts';

export interface SpillOptions<V = unknown> {
  /** What the operator may hold before it spills, by an estimate. The default is 64MB. */
  memory?: Size;
  /** The directory in which it makes its spill folder. The default is the system's. */
  tmp?: string;
  /** Destroys the operator with an `AbortError`. */
  signal?: AbortSignal;
  /** For values that a structured clone would change, such as class instances. */
  codec?: Codec<V>;
}

const SPILL_OPTIONS = ['memory', 'tmp', 'signal', 'codec'];
const DEFAULT_MEMORY = 64 * MB;

/** Call before the options are read. `own` are the names that the operator has besides those of `SpillOptions`. */
export function checkSpillOptions(options: unknown, name: string, ...own: string[]): void {
  checkOptionNames(options, [...own, ...SPILL_OPTIONS], name);
}

export type EntryBatches = AsyncIterable<Entry[]>;

/** What is written to an operator. It can be read once, in one of the two ways. */
export interface EntryInput extends EntryBatches {
  /** For an operator that `takesRows`. */
  items(): AsyncIterable<Entry[] | Offer>;
  /** The operator keeps it up to date. */
  readonly demand: Demand;
}

export interface OperatorSpec {
  /** The operator's name, for messages. */
  name: string;
  options: SpillOptions;
  /** Inputs besides what is written to the stream. */
  others?: readonly Entries<unknown>[];
  /** Whether it spills values of more than one kind. */
  isMixed?: boolean;
  /** Whether it gives the values that it takes. */
  passesValues?: boolean;
  takesRows?: boolean;
}

/**
 * An operator over entries that may spill. Its spill files are gone before it ends, and before `destroy()` returns.
 * An error in one of the other inputs destroys it, and it destroys them.
 */
export function spillingOperator<Out>(
  { name, options, others = [], isMixed = others.length > 0, passesValues = false, takesRows = false }: OperatorSpec,
  work: (storage: Storage, input: EntryInput, ...others: EntryBatches[]) => AsyncIterable<ChunkBatch<unknown>>,
): Operator<Out> {
  const { memory = DEFAULT_MEMORY, tmp, signal, codec } = options;
  if (tmp !== undefined && typeof tmp !== 'string') throw usage('tmp takes the path of a directory');
  const settings = { memory: parseSize(memory, 'memory'), tmp, codec: checkCodec(codec), isMixed, passesValues };
  const streams = others.map((other) => streamOf(other, name));
  if (new Set(streams).size < streams.length) throw usage(`${name} cannot read the same stream twice`);
  const ended = streams.map((other) => endedError(other, name)).find(Boolean);
  const check = (chunk: Entry): void => void checkEntry(chunk, name);

  async function* run(inbox: Inbox<Entry>, surroundings: Surroundings): AsyncGenerator<ChunkBatch<Out>> {
    const storage = new Storage(settings, surroundings);
    const input = { [Symbol.asyncIterator]: () => inbox.batches(check), items: () => inbox.items(check), demand: inbox.demand };
    let succeeded = false;
    if (ended) throw ended;
    try {
      yield* work(storage, input, ...streams.map((other) => batchesOf(other, check))) as AsyncIterable<ChunkBatch<Out>>;
      succeeded = true;
    } finally {
      await storage.close(succeeded);
    }
  }

  function onClose(): void {
    for (const other of streams) other.destroy();
  }

  const stream = operator(run, { signal, demand: { takesRows }, onClose });
  for (const other of streams) other.on('error', (error) => stream.destroy(error));
  return stream;
}
