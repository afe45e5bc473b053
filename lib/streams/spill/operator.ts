// What all operators that hold data share: their options, their other inputs, and a place to spill.
import { usage } from '../../errors.ts';
import { Workspace } from '../../runtime/workspace.ts';
import { clamp, MB, parseSize, type Size } from '../../sizes.ts';
import { checkEntry, type Entry } from '../entry.ts';
import { batchesOf, type Entries, streamOf } from '../node/inputs.ts';
import { type Operator, operator } from '../node/operator.ts';
import { EntrySerializer } from './held-entry.ts';
import { type Codec, checkCodec } from './serializer.ts';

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

const DEFAULT_MEMORY = 64 * MB;
/** Lets a merge read some sixty runs at a time, however small the budget. */
const LEAST_MERGE = MB;
/** As much as the buffers of the widest merge can use. */
const MOST_MERGE = 64 * MB;

interface Settings {
  memory: number;
  tmp: string | undefined;
  codec: Codec | undefined;
  isMixed: boolean;
}

export interface Disk {
  workspace: Workspace;
  packer: EntrySerializer;
}

/** One operator's budget, and where its overflow goes. */
export class Storage {
  readonly memory: number;
  readonly closed: AbortSignal;
  readonly #settings: Settings;
  #disk: Disk | undefined;
  #swept: Promise<void> | undefined;

  constructor(settings: Settings, closed: AbortSignal) {
    this.memory = settings.memory;
    this.closed = closed;
    this.#settings = settings;
  }

  /** Set up at the first spill, because a heap reserves gigabytes of addresses and most operators never need one. */
  get disk(): Disk {
    this.#disk ??= this.#open();
    return this.#disk;
  }

  #open(): Disk {
    this.closed.throwIfAborted();
    const { tmp, codec, isMixed } = this.#settings;
    // A merge gets half, which leaves the other half for what is done with its rows.
    const workspace = new Workspace({ memory: clamp(this.memory / 2, LEAST_MERGE, MOST_MERGE), tmp, signal: this.closed });
    this.closed.addEventListener('abort', () => void workspace.close(false));
    this.#swept = workspace.sweepSpills();
    return { workspace, packer: new EntrySerializer(workspace.heap, codec, isMixed) };
  }

  async close(succeeded: boolean): Promise<void> {
    await this.#disk?.workspace.close(succeeded);
    await this.#swept;
  }
}

export type EntryBatches = AsyncIterable<Entry[]>;

export interface OperatorSpec {
  /** The operator's name, for messages. */
  name: string;
  options: SpillOptions;
  /** Inputs besides what is written to the stream. */
  others?: readonly Entries<unknown>[];
  /** Whether it spills values of more than one kind. */
  isMixed?: boolean;
}

async function* checked(batches: EntryBatches, name: string): EntryBatches {
  for await (const entries of batches) {
    for (const entry of entries) checkEntry(entry, name);
    yield entries;
  }
}

/**
 * An operator over entries that may spill. Its spill files are gone before it ends, and before `destroy()` returns.
 * An error in one of the other inputs destroys it, and it destroys them.
 */
export function spillingOperator<Out>(
  { name, options, others = [], isMixed = others.length > 0 }: OperatorSpec,
  work: (storage: Storage, input: EntryBatches, ...others: EntryBatches[]) => AsyncIterable<Iterable<unknown>>,
): Operator<Out> {
  const { memory = DEFAULT_MEMORY, tmp, signal, codec } = options;
  if (tmp !== undefined && typeof tmp !== 'string') throw usage('tmp takes the path of a directory');
  const settings = { memory: parseSize(memory, 'memory'), tmp, codec: checkCodec(codec), isMixed };
  const streams = others.map((other) => streamOf(other, name));
  if (new Set(streams).size < streams.length) throw usage(`${name} cannot read the same stream twice`);

  async function* run(batches: EntryBatches, closed: AbortSignal): AsyncGenerator<Iterable<Out>> {
    const storage = new Storage(settings, closed);
    let succeeded = false;
    try {
      const inputs = streams.map((other) => checked(batchesOf(other), name));
      yield* work(storage, checked(batches, name), ...inputs) as AsyncIterable<Iterable<Out>>;
      succeeded = true;
    } finally {
      await storage.close(succeeded);
    }
  }

  function onClose(): void {
    for (const other of streams) other.destroy();
  }

  const stream = operator(run, { signal, onClose });
  for (const other of streams) other.on('error', (error) => stream.destroy(error));
  return stream;
}
