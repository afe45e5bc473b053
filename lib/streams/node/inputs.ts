// The inputs that a stream reads itself: the further ones of joins and their like, and the source of a chain.
import { Readable } from 'node:stream';
import { RpartError, usage } from '../../errors.ts';
import type { Key } from '../../keys/key.ts';
import type { Entry } from '../entry.ts';
import { isIterable } from './checks.ts';
import { SMALL_BATCH } from './inbox.ts';
import { Notifier } from './notifier.ts';

/** A stream of entries, or any other iterable of them. */
export type Entries<K = Key, V = unknown> = AsyncIterable<Entry<K, V>> | Iterable<Entry<K, V>>;

/** Streams from the readable-stream package fail `instanceof`. */
export function isReadableStream(value: unknown): value is Readable {
  const { read, destroy } = Object(value) as Partial<Readable>;
  return typeof read === 'function' && typeof destroy === 'function';
}

/** The error for a stream that has been read to its end, which would pass for an empty one. */
export function endedError(stream: Readable, name: string): RpartError | undefined {
  const message = `${name} got a stream that has already been read to its end; open it anew`;
  return stream.readableEnded ? new RpartError('BAD_INPUT', message) : undefined;
}

export function streamOf(entries: Entries<unknown>, name: string): Readable {
  if (!isIterable(entries)) throw usage(`${name} takes a stream of entries as its other input`);
  return isReadableStream(entries) ? entries : Readable.from(entries);
}

/** `check` sees each chunk first. */
export async function* batchesOf<T>(stream: Readable, check: (chunk: T) => void): AsyncGenerator<T[]> {
  for await (const first of stream) {
    const batch = [first];
    for (let chunk: T | null; batch.length < 2 * SMALL_BATCH && (chunk = stream.read()) !== null; ) batch.push(chunk);
    batch.forEach(check);
    yield batch;
  }
}

/**
 * The batches of all inputs, each with its input's index, and undefined when an input ends. The first input comes last as far
 * as it can, since less of it may be needed once the others are known. But it is read whenever they are silent for a turn of
 * the event loop, or inputs that are piped from one source would hang.
 */
export async function* interleave<T>(inputs: readonly AsyncIterable<T>[]): AsyncGenerator<[number, T | undefined]> {
  const iterators = inputs.map((input) => input[Symbol.asyncIterator]());
  // `Promise.race` would leave a callback on a silent input for each batch of a busy one.
  const arrived = new Map<number, Promise<IteratorResult<T>>>();
  const notifier = new Notifier();

  function ask(index: number): void {
    const next = (iterators[index] as AsyncIterator<T>).next();
    const report = (): void => {
      arrived.set(index, next);
      notifier.notify();
    };
    next.then(report, report);
  }

  async function giveOthersATurn(): Promise<void> {
    const turn = setImmediate(() => notifier.notify());
    await notifier.wait();
    clearImmediate(turn);
  }

  for (const index of iterators.keys()) ask(index);
  for (let open = inputs.length; open > 0; ) {
    if (arrived.size === 0) await notifier.wait();
    if (open > 1 && arrived.size === 1 && arrived.has(0)) await giveOthersATurn();
    const index = [...arrived.keys()].find((other) => other !== 0) ?? 0;
    const { done, value } = await (arrived.get(index) as Promise<IteratorResult<T>>);
    arrived.delete(index);
    yield [index, done ? undefined : value];
    if (done) open--;
    else ask(index);
  }
}
