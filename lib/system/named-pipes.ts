// Reads a named pipe on macOS. There kqueue, which Node's sockets wait on, never reports that the writer has closed one.
import fs from 'node:fs';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { ignoring, withFile } from './files.ts';

const { O_RDONLY, O_WRONLY, O_NONBLOCK } = fs.constants;
/** A pipe holds little, so a busy one is tried again at once. After this many tries for nothing, it is idle. */
const EAGER_TRIES = 200;
const IDLE_MS = 5;

interface Owner {
  raceAbort<T>(promise: Promise<T>): Promise<T>;
  defer(close: () => unknown): () => unknown;
}

/** Waits for a writer on another thread. If the work is stopped first, that thread is let go by being the writer. */
async function openOnceWritten(owner: Owner, path: string): Promise<number> {
  const release = owner.defer(() => ignoring(['ENXIO', 'EACCES'], () => withFile(path, O_WRONLY | O_NONBLOCK, () => {})));
  const opened = fs.promises.open(path, 'r');
  try {
    await owner.raceAbort(opened);
    return fs.openSync(path, O_RDONLY | O_NONBLOCK);
  } finally {
    release();
    opened.then((handle) => handle.close()).catch(() => {});
  }
}

/** Each chunk is borrowed from `buffer`. */
export async function* pollNamedPipe(owner: Owner, path: string, buffer: Buffer): AsyncGenerator<Buffer> {
  const fd = await openOnceWritten(owner, path);
  const close = owner.defer(() => fs.closeSync(fd));
  try {
    for (let tries = 0; ; ) {
      const size = ignoring(['EAGAIN'], () => fs.readSync(fd, buffer));
      if (size === 0) return;
      tries = size === undefined ? tries + 1 : 0;
      if (size === undefined) await owner.raceAbort(tries < EAGER_TRIES ? setImmediate() : setTimeout(IDLE_MS));
      else yield buffer.subarray(0, size);
    }
  } finally {
    close();
  }
}
