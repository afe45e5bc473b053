// V8 lets some 60 MB of dead buffers pile up before it collects them, which no memory budget can afford.
import { KB } from '../sizes.ts';

let closedPort: import('node:worker_threads').MessagePort | undefined;

/** Smaller buffers are not worth the call. */
const WORTH_FREEING = 16 * KB;

/** Frees a buffer's memory now, with every other view of it. One from Node's shared pool is left alone. */
export function release({ buffer }: Buffer): void {
  if (buffer.byteLength < WORTH_FREEING || !(buffer instanceof ArrayBuffer)) return;
  const threads = process.getBuiltinModule('node:worker_threads');
  // Node 20 has no such test, and ignores the transfer of its pool.
  if (Reflect.get(threads, 'isMarkedAsUntransferable')?.(buffer)) return;
  if (!closedPort) {
    closedPort = new threads.MessageChannel().port1;
    closedPort.close();
  }
  // A closed port takes what is transferred to it, and drops it.
  closedPort.postMessage(null, [buffer]);
}
