// Syncs many files at once. A file system commits the syncs that wait together in one write to the disk.
import fs from 'node:fs';
import { errorCode } from '../errors.ts';
import { IS_WINDOWS, UNSYNCABLE } from './files.ts';

/** Each holds a descriptor, and a job must fit in 64 of those. */
export const SYNCS_AT_ONCE = 16;

async function sync(path: string, flags: string): Promise<void> {
  const fd = fs.openSync(path, flags);
  try {
    await new Promise<void>((done, fail) => fs.fsync(fd, (error) => (error ? fail(error) : done())));
  } finally {
    fs.closeSync(fd);
  }
}

/** After a failure no more calls start, and it rejects once those under way have ended. */
async function overlap(paths: Generator<string>, call: (path: string) => Promise<void>): Promise<void> {
  const lane = async (): Promise<void> => {
    for (const path of paths) await call(path);
  };
  for (const outcome of await Promise.allSettled(Array.from({ length: SYNCS_AT_ONCE }, lane))) {
    if (outcome.status === 'rejected') throw outcome.reason;
  }
}

/** `afterEach` may throw to stop the rest. */
export function syncFiles(paths: Generator<string>, afterEach: () => Promise<void>): Promise<void> {
  return overlap(paths, (path) => sync(path, 'r+').then(afterEach));
}

export async function syncDirectories(paths: Generator<string>): Promise<void> {
  if (IS_WINDOWS) return;
  await overlap(paths, (path) =>
    sync(path, 'r').catch((error) => {
      if (!UNSYNCABLE.includes(errorCode(error) ?? '')) throw error;
    }),
  );
}
