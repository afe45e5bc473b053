import { pipeline, type Transform } from 'node:stream';
import { wholeNumber } from '../lib/runtime/checks.ts';
import { checkOptionNames } from '../lib/runtime/options.ts';
import { checkFunction } from '../lib/streams/node/checks.ts';
import { operator } from '../lib/streams/node/operator.ts';
import type { Operator, Untyped } from '../lib/streams/node/types.ts';
import { importCommonJs } from '../lib/system/common-js.ts';

export interface MapAsyncOptions {
  /** How many calls may be under way at once. The default is 1. */
  concurrency?: number;
  /** Destroys the operator with an `AbortError`. */
  signal?: AbortSignal;
}

/** Streams and async generators would await a bare promise, and a stream cannot carry every chunk bare. */
interface Box<T> {
  content: T;
}

async function* boxed<T>(batches: AsyncIterable<T[]>): AsyncGenerator<Box<T>> {
  for await (const chunks of batches) for (const content of chunks) yield { content };
}

/** A stream that starts a call for each chunk once fewer than `concurrency` are under way, and gives its promise at once. */
async function starting<In, Out>(call: (chunk: In) => Promise<Out>, concurrency: number): Promise<Transform> {
  const { objectTransform } = await importCommonJs(() => import('through2'));
  let running = 0;
  let hasFailed = false;
  let startNext: (() => void) | undefined;

  function onResult(): void {
    const next = startNext;
    startNext = undefined;
    running--;
    next?.();
  }

  // The buffer holds the results that wait behind a slower one, so it lets other calls go on meanwhile.
  const calls = objectTransform({ highWaterMark: 2 * concurrency }, ({ content }: Box<In>, _encoding, next) => {
    if (hasFailed) return;
    const result = call(content);
    result.then(onResult, () => (hasFailed = true));
    calls.push({ content: result });
    if (++running < concurrency) next();
    else startNext = next;
  });
  return calls as unknown as Transform;
}

/**
 * Awaits `fn` for each chunk, and gives the results in input order. After a rejection no more calls start, and the stream fails
 * when that result's turn comes. The signal that `fn` gets fires when the stream is destroyed.
 */
export function mapAsync<In = Untyped, Out = unknown>(
  fn: (chunk: In, options: { signal: AbortSignal }) => Out,
  options: MapAsyncOptions = {},
): Operator<Awaited<Out>, In> {
  checkFunction(fn, 'mapAsync');
  checkOptionNames(options, ['concurrency', 'signal'], 'mapAsync');
  const concurrency = wholeNumber(options.concurrency, 'concurrency') ?? 1;
  return operator<In, Awaited<Out>>(
    async function* (inbox, { closed }) {
      const calls = await starting(async (chunk: In): Promise<Awaited<Out>> => await fn(chunk, { signal: closed }), concurrency);
      closed.addEventListener('abort', () => calls.destroy());
      // An error of the input destroys `calls`, and so comes out of the loop below.
      pipeline(boxed(inbox.batches()), calls, () => {});
      for await (const { content } of calls as AsyncIterable<Box<Promise<Awaited<Out>>>>) yield [await content];
    },
    { signal: options.signal },
  );
}
