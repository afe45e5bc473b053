// The receiving end of a stream whose work is an async function. It gathers chunks into batches, and never waits to fill one.
import type { Writable } from 'node:stream';
import { clamp, MB } from '../../sizes.ts';
import type { RowBatch } from '../rows/row-batch.ts';
import { estimateSize } from '../spill/estimate-size.ts';
import { type Answer, type Demand, Inlet, UNKNOWN_DEMAND } from './link.ts';
import { Notifier } from './notifier.ts';

/** As many chunks as an object stream buffers anyway. */
export const SMALL_BATCH = 16;
/** From a neighbour, a batch grows to this many chunks if they are small. That hides the cost of its promises. */
const LARGE_BATCH = 256;
const BATCH_BYTES = MB;

/** Rows that a neighbour has offered. They come again as objects unless the work accepts them before it asks for more. */
export class Offer {
  readonly rows: RowBatch;
  readonly answer: Promise<boolean>;
  #isAccepted = false;
  #resolve!: (isAccepted: boolean) => void;

  constructor(rows: RowBatch) {
    this.rows = rows;
    this.answer = new Promise((resolve) => {
      this.#resolve = resolve;
    });
  }

  accept(): void {
    this.#isAccepted = true;
  }

  /** Ends the loan of the rows. */
  settle(): void {
    this.#resolve(this.#isAccepted);
  }
}

export class Inbox<In> extends Inlet<In> {
  /** The work may change it as it goes. */
  readonly demand: Demand;
  readonly #closed: AbortSignal;
  readonly #onFirst: () => void;
  readonly #arrived = new Notifier();
  /** What came before the batch being filled. An offer stays first while it is in use. */
  readonly #queue: (In[] | Offer)[] = [];
  #batch: In[] = [];
  #limit = SMALL_BATCH;
  #isEnded = false;
  #isDiscarding = false;

  /** `onFirst` is called at the start of each batch. */
  constructor(stream: Writable, closed: AbortSignal, demand: Partial<Demand>, onFirst: () => void) {
    super(stream);
    this.demand = { ...UNKNOWN_DEMAND, ...demand };
    this.#closed = closed;
    this.#onFirst = onFirst;
    closed.addEventListener('abort', () => {
      this.close(closed.reason);
      this.#drop();
      this.#arrived.notify();
    });
  }

  /** The rows that come first, if rows do. */
  get firstRows(): RowBatch | undefined {
    const [first] = this.#queue;
    return first instanceof Offer ? first.rows : undefined;
  }

  take(chunk: In): boolean {
    if (this.#isDiscarding) return true;
    const length = this.#batch.push(chunk);
    if (length === 1) this.#announce();
    return length < this.#limit;
  }

  protected override hasRoomAfterWrite(): boolean {
    return this.#batch.length < SMALL_BATCH;
  }

  offer(rows: RowBatch): Answer {
    const offer = new Offer(rows);
    if (this.#batch.length > 0) this.#queue.push(this.#takeBatch());
    this.#queue.push(offer);
    this.#announce();
    return offer.answer;
  }

  end(): void {
    this.#isEnded = true;
    this.detachAll();
    this.#arrived.notify();
  }

  /** Drops what has not been read, and all that comes later. */
  discard(): void {
    this.#drop();
    this.resume();
  }

  /** The input, offers included. It throws once the stream is destroyed. `check` sees each chunk first. */
  async *items(check?: (chunk: In) => void): AsyncGenerator<In[] | Offer, void> {
    while (true) {
      this.#closed.throwIfAborted();
      const item = this.#queue[0] ?? (this.#batch.length > 0 ? this.#takeBatch() : undefined);
      if (item instanceof Offer) {
        yield item;
        this.#queue.shift();
        item.settle();
      } else if (item) {
        this.#queue.shift();
        if (check) for (const chunk of item) check(chunk);
        this.#limit = clamp(BATCH_BYTES / estimateSize(item.at(-1)), SMALL_BATCH, LARGE_BATCH);
        this.resume();
        yield item;
      } else if (this.#isEnded) {
        return;
      } else {
        await this.#arrived.wait();
      }
    }
  }

  /** The same, for work whose demand is not for rows. */
  batches(check?: (chunk: In) => void): AsyncGenerator<In[], void> {
    return this.items(check) as AsyncGenerator<In[], void>;
  }

  #announce(): void {
    this.#arrived.notify();
    this.#onFirst();
  }

  #takeBatch(): In[] {
    const batch = this.#batch;
    this.#batch = [];
    return batch;
  }

  #drop(): void {
    this.#isDiscarding = true;
    this.demand.takesRows = false;
    this.#batch = [];
    for (const item of this.#queue.splice(0)) if (item instanceof Offer) item.settle();
  }
}
