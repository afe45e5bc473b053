// What a file system can do, found by trying it in a folder of rpart's own.
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { isSystemError, RpartError, systemReason } from '../errors.ts';
import { IS_WINDOWS, ignoring, moveFile, statOf } from './files.ts';

/** How mounts of object stores answer a call that they do not have. */
const UNSUPPORTED = ['ENOSYS', 'ENOTSUP', 'EOPNOTSUPP', 'EXDEV', 'EINVAL', ...(IS_WINDOWS ? [] : ['EPERM'])];

/** Makes a call that any local file system has. If this one lacks it, the error says that it cannot do `what`. */
export function requireSupport(output: string, what: string, call: () => void): void {
  try {
    call();
  } catch (error) {
    if (!isSystemError(error) || !UNSUPPORTED.includes(error.code ?? '')) throw error;
    const lack = `its file system cannot ${what}, like most mounts of object stores: ${systemReason(error)}`;
    throw new RpartError('IO', `cannot write to ${output}: ${lack}; write to a local disk, and copy the result`, {
      cause: error,
    });
  }
}

/** Makes an empty folder by way of the calls that a commit needs, so that a job fails before its work and not after. */
export function makeStagingFolder(output: string, folder: string): void {
  const trial = `${folder}-trial`;
  fs.mkdirSync(trial);
  fs.writeFileSync(join(trial, 'file'), '1');
  requireSupport(output, 'append to a file', () => fs.appendFileSync(join(trial, 'file'), '2'));
  requireSupport(output, 'rename a directory', () => moveFile(trial, folder));
  fs.unlinkSync(join(folder, 'file'));
}

/** Whether names that differ only in case are the same name. The folder's own name must be in lower case. */
export function foldsCase(folder: string): boolean {
  return statOf(join(dirname(folder), basename(folder).toUpperCase())) !== undefined;
}

/** Whether names are bound by Windows's rules, as they also are on exFAT, FAT and most SMB shares. */
export function hasWindowsNames(folder: string): boolean {
  if (IS_WINDOWS) return true;
  const name = '<|>.';
  const made = ignoring(['ENOENT', 'EINVAL', 'EILSEQ', 'EPERM', 'EACCES'], () => fs.mkdirSync(join(folder, name)) === undefined);
  // Some take the name and drop its last dot.
  return !made || !fs.readdirSync(folder).includes(name);
}
