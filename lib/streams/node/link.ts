// How neighbouring streams cooperate.
//
// Each of rpart's streams sends through an outlet and receives through an inlet. While a stream is piped into one of rpart's
// and nobody else reads it, the two are linked: a chunk is a plain call, and many rows may go at once as text. The link
// breaks the moment that this stops being true, and chunks go through Node's buffers again. Nothing is ever held between
// the two, so nothing is lost when it does.
import type { Readable, Writable } from 'node:stream';
import type { RowBatch } from '../rows/row-batch.ts';

/** What a receiver says of itself, so that those before it can do less work. It never changes a result. */
export interface Demand {
  /** Whether it may keep a few strings of many. If not, strings may be views of a larger text. */
  keepsText: boolean;
  /** The syntax in which it will write the values, if it is a writer. */
  syntax: 'csv' | 'json' | undefined;
  /** Whether it is worth offering rows. */
  takesRows: boolean;
}

export const UNKNOWN_DEMAND: Readonly<Demand> = { keepsText: true, syntax: undefined, takesRows: false };

/** The answer to an offer of rows. If it is no, the sender makes objects of them. */
export type Answer = Promise<boolean> | false;

export type Callback = (error?: Error | null) => void;

const outlets = new WeakMap<Readable, Outlet>();

export abstract class Inlet<In = unknown> {
  readonly #stream: Writable;
  readonly #senders = new Set<Outlet>();
  /** The callback of the write that found the stream full. */
  #blockedWrite: Callback | undefined;

  constructor(stream: Writable) {
    this.#stream = stream;
    stream.on('pipe', (source) => this.#attach(outlets.get(source)));
    stream.on('unpipe', (source) => this.#detach(outlets.get(source)));
  }

  abstract readonly demand: Readonly<Demand>;

  /** Takes a chunk, and says whether there is room for more. If not, it calls `resume` once there is. */
  abstract take(chunk: In): boolean;

  /** The rows are on loan until the answer has come. */
  abstract offer(rows: RowBatch): Answer;

  /** Whether a chunk that bypasses the stream's buffer comes in the order that a write would. */
  get isIdle(): boolean {
    const stream = this.#stream;
    return stream.writable && stream.writableObjectMode && stream.writableLength === 0 && stream.writableCorked === 0;
  }

  /** Takes a chunk that came through the stream's buffer. */
  write(chunk: In, callback: Callback): void {
    const hasRoom = this.hasRoomAfterWrite(this.take(chunk));
    if (this.#stream.destroyed) callback(this.#stream.errored);
    else if (hasRoom) callback();
    else this.#blockedWrite = callback;
  }

  protected hasRoomAfterWrite(hasRoom: boolean): boolean {
    return hasRoom;
  }

  resume(): void {
    const callback = this.#blockedWrite;
    this.#blockedWrite = undefined;
    callback?.();
    for (const sender of this.#senders) sender.onRoomIn(this);
  }

  /** Call when the stream is destroyed. A write that is still waiting fails. */
  close(error: Error | null): void {
    const callback = this.#blockedWrite;
    this.#blockedWrite = undefined;
    this.detachAll();
    callback?.(error);
  }

  /** Call when the stream has ended. Whatever is still sent then meets Node's own checks. */
  detachAll(): void {
    for (const sender of this.#senders) this.#detach(sender);
  }

  #attach(sender: Outlet | undefined): void {
    if (!sender) return;
    this.#senders.add(sender);
    sender.addTarget(this);
  }

  #detach(sender: Outlet | undefined): void {
    if (sender && this.#senders.delete(sender)) sender.removeTarget(this);
  }
}

export class Outlet {
  readonly #stream: Readable;
  readonly #onRoom: () => void;
  /** The inlets that the stream is piped into. */
  #targets: Inlet[] = [];
  #linked: Inlet | undefined;
  #wasRead = false;

  /** `onRoom` is called when there may be room again after `put` said that there was none. */
  constructor(stream: Readable, onRoom: () => void) {
    this.#stream = stream;
    this.#onRoom = onRoom;
    outlets.set(stream, this);
    const onListener = (event: string | symbol): void => {
      if (event === 'data' || event === 'readable') this.#unlink();
    };
    stream.on('pause', () => this.#unlink());
    stream.on('removeListener', onListener).on('newListener', onListener);
  }

  get demand(): Readonly<Demand> {
    return this.#neighbour?.demand ?? UNKNOWN_DEMAND;
  }

  /** Sends a chunk, and says whether there is room for more. */
  put(chunk: unknown): boolean {
    const neighbour = this.#neighbour;
    if (neighbour) return neighbour.take(chunk) || this.#linked !== neighbour;
    // A reader may ask for more from inside `push`.
    this.#wasRead = false;
    return this.#stream.push(chunk) || this.#wasRead;
  }

  offer(rows: RowBatch): Answer {
    const neighbour = this.#neighbour;
    return neighbour?.demand.takesRows === true && neighbour.offer(rows);
  }

  /** Call from the stream's `_read`. */
  onRead(): void {
    this.#wasRead = true;
    this.#onRoom();
  }

  onRoomIn(inlet: Inlet): void {
    if (this.#linked === inlet) this.#onRoom();
  }

  addTarget(inlet: Inlet): void {
    this.#targets.push(inlet);
  }

  removeTarget(inlet: Inlet): void {
    this.#targets = this.#targets.filter((target) => target !== inlet);
    this.#unlink();
  }

  get #neighbour(): Inlet | undefined {
    return this.#linked ?? (this.#targets.length === 1 ? this.#link() : undefined);
  }

  #link(): Inlet | undefined {
    const stream = this.#stream;
    const [target] = this.#targets;
    const isAlone = stream.listenerCount('data') === 1 && stream.listenerCount('readable') === 0;
    const isClear = stream.readableFlowing && stream.readableObjectMode && stream.readableLength === 0 && !stream.destroyed;
    if (isAlone && isClear && target?.isIdle) this.#linked = target;
    return this.#linked;
  }

  #unlink(): void {
    if (!this.#linked) return;
    this.#linked = undefined;
    // A new listener is announced before it is there, so a chunk sent right now would pass it by.
    process.nextTick(this.#onRoom);
  }
}
