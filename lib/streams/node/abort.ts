import type { Readable, Writable } from 'node:stream';
import { abortError } from '../../runtime/workspace.ts';

/** Destroys the stream when the user's signal fires, and stops listening once `closed` has. */
export function destroyOnAbort(stream: Readable | Writable, signal: AbortSignal | undefined, closed: AbortSignal): void {
  const abort = (): void => void stream.destroy(abortError(signal));
  signal?.addEventListener('abort', abort);
  closed.addEventListener('abort', () => signal?.removeEventListener('abort', abort));
  // A newer `pipeline()` refuses a stream that is already destroyed, and leaves its error unhandled.
  if (signal?.aborted) process.nextTick(abort);
}
