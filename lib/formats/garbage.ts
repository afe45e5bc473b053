// V8 lets some 60 MB of dead buffers pile up before it collects them, which no memory budget can afford.

let closedPort: import('node:worker_threads').MessagePort | undefined;

/** Frees a buffer's memory now, with every other view of it. Small buffers share a pool, and are left alone. */
export function release({ buffer }: Buffer): void {
  if (buffer.byteLength < 2 * Buffer.poolSize || !(buffer instanceof ArrayBuffer)) return;
  if (!closedPort) {
    closedPort = new (process.getBuiltinModule('node:worker_threads').MessageChannel)().port1;
    closedPort.close();
  }
  // A closed port takes what is transferred to it, and drops it.
  closedPort.postMessage(null, [buffer]);
}
