// The types by which streams say what they take and give.
import type { Readable, Transform, Writable } from 'node:stream';

/** Names a member that no stream has. Its type is how `chain` sees what a stage takes and gives. */
declare const chunkTypes: unique symbol;

export interface ChunkTypes<In, Out> {
  readonly [chunkTypes]?: (chunk: In) => Out;
}

/** The chunks of a stream that does not declare them. */
// biome-ignore lint/suspicious/noExplicitAny: as in Node's own types
export type Untyped = any;

/** What Node's iterator of a stream ends with, which differs among the versions of its types. */
type End = ReturnType<Readable[typeof Symbol.asyncIterator]> extends AsyncIterator<unknown, infer Result> ? Result : never;

interface TypedReading<Out> {
  [Symbol.asyncIterator](): AsyncIterator<Out, End>;
  toArray(options?: { signal?: AbortSignal }): Promise<Out[]>;
}

/**
 * A stream whose chunks have a known type. Node's own iterator of `any` must stay, for `pipeline()` to accept the stream, so
 * it lies between two typed ones that end alike: `for await` takes the first, and `pipeline()` infers from the last.
 */
type Typed<Stream, Out> = TypedReading<Out> & Stream & { [Symbol.asyncIterator](): AsyncIterator<Out, End> & AsyncIterable<Out> };

/** A Readable that gives chunks of the type `Out`. */
export type Source<Out> = Typed<Readable, Out>;

/** A Transform that takes chunks of the type `In`, and gives those of the type `Out`. */
export type Operator<Out, In = Untyped> = Typed<Transform, Out> & ChunkTypes<In, Out>;

/** A Writable that takes chunks of the type `In`. */
export type Sink<In> = Writable & ChunkTypes<In, never>;
