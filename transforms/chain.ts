import type { TransformStream } from 'node:stream/web';
import { Chain } from '../lib/streams/node/chain.ts';
import type { ChunkTypes, Source, Untyped } from '../lib/streams/node/types.ts';

/** One of rpart's operators, any other Transform or Duplex, a web TransformStream, or an async generator function. */
export type Stage<In, Out> =
  | (NodeJS.ReadWriteStream & ChunkTypes<In, Out>)
  | Pick<TransformStream<In, Out>, 'readable' | 'writable'>
  | ((chunks: AsyncIterable<In>, options: { signal: AbortSignal }) => AsyncIterable<Out>);

type Items<T> = AsyncIterable<T> | Iterable<T>;

/**
 * Pipes a source through stages, and gives the last one's chunks. Nothing is read before the chain is. An error anywhere
 * destroys the chain, and destroying the chain destroys every stage.
 *
 * Types flow through twelve stages. After one that declares none, annotate the next callback. For more stages, start a chain with a chain.
 */
export function chain<A>(source: Items<A>): Source<A>;
export function chain<A, B = Untyped>(source: Items<A>, a: Stage<NoInfer<A>, B>): Source<B>;
export function chain<A, B = Untyped, C = Untyped>(source: Items<A>, a: Stage<NoInfer<A>, B>, b: Stage<B, C>): Source<C>;
export function chain<A, B = Untyped, C = Untyped, D = Untyped>(
  source: Items<A>,
  a: Stage<NoInfer<A>, B>,
  b: Stage<B, C>,
  c: Stage<C, D>,
): Source<D>;
// biome-ignore format: a line for each list
export function chain<A, B = Untyped, C = Untyped, D = Untyped, E = Untyped>(
  source: Items<A>, a: Stage<NoInfer<A>, B>, b: Stage<B, C>, c: Stage<C, D>, d: Stage<D, E>,
): Source<E>;
// biome-ignore format: a line for each list
export function chain<A, B = Untyped, C = Untyped, D = Untyped, E = Untyped, F = Untyped>(
  source: Items<A>, a: Stage<NoInfer<A>, B>, b: Stage<B, C>, c: Stage<C, D>, d: Stage<D, E>, e: Stage<E, F>,
): Source<F>;
// biome-ignore format: a line for each list
export function chain<A, B = Untyped, C = Untyped, D = Untyped, E = Untyped, F = Untyped, G = Untyped>(
  source: Items<A>, a: Stage<NoInfer<A>, B>, b: Stage<B, C>, c: Stage<C, D>, d: Stage<D, E>, e: Stage<E, F>, f: Stage<F, G>,
): Source<G>;
// biome-ignore format: a line for each list
export function chain<A, B = Untyped, C = Untyped, D = Untyped, E = Untyped, F = Untyped, G = Untyped, H = Untyped>(
  source: Items<A>, a: Stage<NoInfer<A>, B>, b: Stage<B, C>, c: Stage<C, D>, d: Stage<D, E>, e: Stage<E, F>, f: Stage<F, G>, g: Stage<G, H>,
): Source<H>;
// biome-ignore format: a line for each list
export function chain<A, B = Untyped, C = Untyped, D = Untyped, E = Untyped, F = Untyped, G = Untyped, H = Untyped, I = Untyped>(
  source: Items<A>, a: Stage<NoInfer<A>, B>, b: Stage<B, C>, c: Stage<C, D>, d: Stage<D, E>, e: Stage<E, F>, f: Stage<F, G>, g: Stage<G, H>, h: Stage<H, I>,
): Source<I>;
// biome-ignore format: a line for each list
export function chain<A, B = Untyped, C = Untyped, D = Untyped, E = Untyped, F = Untyped, G = Untyped, H = Untyped, I = Untyped, J = Untyped>(
  source: Items<A>, a: Stage<NoInfer<A>, B>, b: Stage<B, C>, c: Stage<C, D>, d: Stage<D, E>, e: Stage<E, F>, f: Stage<F, G>, g: Stage<G, H>, h: Stage<H, I>, i: Stage<I, J>,
): Source<J>;
// biome-ignore format: a line for each list
export function chain<A, B = Untyped, C = Untyped, D = Untyped, E = Untyped, F = Untyped, G = Untyped, H = Untyped, I = Untyped, J = Untyped, K = Untyped>(
  source: Items<A>, a: Stage<NoInfer<A>, B>, b: Stage<B, C>, c: Stage<C, D>, d: Stage<D, E>, e: Stage<E, F>, f: Stage<F, G>, g: Stage<G, H>, h: Stage<H, I>, i: Stage<I, J>, j: Stage<J, K>,
): Source<K>;
// biome-ignore format: a line for each list
export function chain<A, B = Untyped, C = Untyped, D = Untyped, E = Untyped, F = Untyped, G = Untyped, H = Untyped, I = Untyped, J = Untyped, K = Untyped, L = Untyped>(
  source: Items<A>, a: Stage<NoInfer<A>, B>, b: Stage<B, C>, c: Stage<C, D>, d: Stage<D, E>, e: Stage<E, F>, f: Stage<F, G>, g: Stage<G, H>, h: Stage<H, I>, i: Stage<I, J>, j: Stage<J, K>, k: Stage<K, L>,
): Source<L>;
// biome-ignore format: a line for each list
export function chain<A, B = Untyped, C = Untyped, D = Untyped, E = Untyped, F = Untyped, G = Untyped, H = Untyped, I = Untyped, J = Untyped, K = Untyped, L = Untyped, M = Untyped>(
  source: Items<A>, a: Stage<NoInfer<A>, B>, b: Stage<B, C>, c: Stage<C, D>, d: Stage<D, E>, e: Stage<E, F>, f: Stage<F, G>, g: Stage<G, H>, h: Stage<H, I>, i: Stage<I, J>, j: Stage<J, K>, k: Stage<K, L>, l: Stage<L, M>,
): Source<M>;
/** Stages from an array, or from a thirteenth on, are not checked. */
export function chain<Stages extends Stage<Untyped, Untyped>[]>(
  source: Items<unknown>,
  ...stages: Stages & (number extends Stages['length'] ? unknown : { 12: unknown })
): Source<Untyped>;
export function chain(source: unknown, ...stages: unknown[]): Source<unknown> {
  return new Chain(source, stages);
}
