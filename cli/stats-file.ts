// The file that `--stats` names.

import fs from 'node:fs';
import { dirname } from 'node:path';
import { checkNotDatasetFile } from '../lib/dataset/side-files.ts';
import { failedTo, usage } from '../lib/errors.ts';
import type { Stats } from '../lib/runtime/counters.ts';
import { abortError } from '../lib/runtime/workspace.ts';
import { descriptorOf, openToWrite, writeFully } from '../lib/system/channels.ts';
import { namesSameFile, statOf } from '../lib/system/files.ts';

/** Finds out before the work, since failing after it would make a good run look like a bad one. */
export function checkStatsFile(path: string, others: unknown[], template: string | undefined): void {
  try {
    const existing = statOf(path);
    if (path === '' || path === '-' || existing?.isDirectory()) throw usage('--stats takes the name of a file');
    if (existing && descriptorOf(path) !== undefined) return;
    if (others.some((other) => typeof other === 'string' && namesSameFile(path, other)))
      throw usage(`--stats would overwrite ${path}, which this run reads or writes; name another file`);
    checkNotDatasetFile('--stats', path, others, template);
    fs.accessSync(existing ? path : dirname(path), fs.constants.W_OK);
  } catch (error) {
    throw failedTo(`write the stats to ${path}`, error);
  }
}

export async function writeStatsFile(path: string, stats: Stats, signal: AbortSignal): Promise<void> {
  const raceAbort = <T>(wait: Promise<T>): Promise<T> => (signal.aborted ? Promise.reject(abortError(signal)) : wait);
  try {
    const { fd, close } = await openToWrite({ raceAbort }, path);
    writeFully(fd, `${JSON.stringify(stats)}\n`);
    close();
  } catch (error) {
    throw failedTo(`write the stats of the finished job to ${path}`, error);
  }
}
