// The further inputs of joins and their like.
import { Readable } from 'node:stream';
import { usage } from '../../errors.ts';
import type { Key } from '../../keys/key.ts';
import type { Entry } from '../entry.ts';
import { Notifier } from './notifier.ts';
import { BATCH } from './operator.ts';

/** A stream of entries, or any other iterable of them. */
export type Entries<K = Key, V = unknown> = AsyncIterable<Entry<K, V>> | Iterable<Entry<K, V>>;

export function isIterable(value: unknown): boolean {
  return typeof value === 'object' && value !== null && (Symbol.asyncIterator in value || Symbol.iterator in value);
}

export function streamOf(entries: Entries<unknown>, name: string): Readable {
  if (!isIterable(entries)) throw usage(`${name} takes a stream of entries as its other input`);
  // Streams from the readable-stream package fail `instanceof`.
  const { read, destroy } = entries as Partial<Readable>;
  return typeof read === 'function' && typeof destroy === 'function' ? (entries as Readable) : Readable.from(entries);
}

export async function* batchesOf(stream: Readable): AsyncGenerator<Entry[]> {
  for await (const first of stream) {
    const batch = [first];
    for (let entry: Entry | null; batch.length < BATCH && (entry = stream.read()) !== null; ) batch.push(entry);
    yield batch;
  }
}

/**
 * The batches of all inputs as they come, each with its input's index, and undefined when an input ends. Reading
 * one input after the other would hang where two are piped from the same source.
 */
export async function* interleave<T>(inputs: readonly AsyncIterable<T>[]): AsyncGenerator<[number, T | undefined]> {
  const iterators = inputs.map((input) => input[Symbol.asyncIterator]());
  // `Promise.race` would leave a callback on a silent input for each batch of a busy one.
  const isMarkKnown: [number, Promise<IteratorResult<T>>][] = [];
  const notifier = new Notifier();

  function ask(index: number): void {
    const next = (iterators[index] as AsyncIterator<T>).next();
    const report = (): void => {
      isMarkKnown.push([index, next]);
      notifier.notify();
    };
    next.then(report, report);
  }

  for (const index of iterators.keys()) ask(index);
  for (let open = inputs.length; open > 0; ) {
    if (isMarkKnown.length === 0) await notifier.wait();
    const [index, next] = isMarkKnown.shift() as (typeof isMarkKnown)[number];
    const { done, value } = await next;
    yield [index, done ? undefined : value];
    if (done) open--;
    else ask(index);
  }
}
