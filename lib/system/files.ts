// Small file-system helpers. Regular files are read and written synchronously, in pieces short enough
// for the event loop to keep turning: a trip through the thread pool costs more than most of these calls.
import fs from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { errorCode, RpartError } from '../errors.ts';
import { KB } from '../sizes.ts';
import { removeDirectoryLater } from './late-removal.ts';

export const IS_WINDOWS = process.platform === 'win32';

const BUFFER = 64 * KB;
/** A folder with fewer files than this is removed whatever the time. */
const FILES_PER_CLOCK = 1024;
const RELEASE_WAIT_MS = 5000;
const RELEASE_RETRY_MS = 20;

/** Runs a call, and returns undefined if it fails with one of these codes. */
export function ignoring<T>(codes: readonly string[], call: () => T): T | undefined {
  try {
    return call();
  } catch (error) {
    if (codes.includes(errorCode(error) ?? '')) return undefined;
    throw error;
  }
}

export function ifExists<T>(call: () => T): T | undefined {
  return ignoring(['ENOENT', 'ENOTDIR'], call);
}

export function statOf(path: string): fs.Stats | undefined {
  return ifExists(() => fs.statSync(path, { throwIfNoEntry: false }));
}

/** A path, or an open descriptor. */
export type FileRef = string | number;

/** What tells a file from every other, if it exists. Inode numbers can pass 2^53, so they are never held as numbers. */
export function identityOf(file: FileRef): string | undefined {
  const options = { bigint: true, throwIfNoEntry: false } as const;
  const stat =
    typeof file === 'number'
      ? ignoring(['EBADF'], () => fs.fstatSync(file, options))
      : ifExists(() => fs.statSync(file, options));
  return stat && `${stat.dev}:${stat.ino}`;
}

export function isSameFile(a: FileRef | undefined, b: FileRef | undefined): boolean {
  if (a === undefined || b === undefined) return false;
  const identity = identityOf(a);
  return identity !== undefined && identity === identityOf(b);
}

/** Whether two paths lead to one regular file, or would once it is made. */
export function namesSameFile(a: string, b: string): boolean {
  const stat = statOf(a);
  return stat ? stat.isFile() && isSameFile(a, b) : resolve(a) === resolve(b);
}

/** Where a path leads, also through a link to something that is still to be made. */
export function targetOf(path: string): string {
  const real = ifExists(() => fs.realpathSync.native(path));
  if (real !== undefined) return real;
  const place = resolve(path);
  if (dirname(place) === place) return place;
  const parent = targetOf(dirname(place));
  const link = ignoring(['ENOENT', 'ENOTDIR', 'EINVAL'], () => fs.readlinkSync(place));
  return link === undefined ? resolve(parent, basename(place)) : targetOf(resolve(parent, link));
}

export function withFile<T>(path: string, flags: string | number, use: (fd: number) => T, mode = 0o666): T {
  const fd = fs.openSync(path, flags, mode);
  try {
    return use(fd);
  } finally {
    fs.closeSync(fd);
  }
}

export function writeAll(fd: number, buffers: readonly Uint8Array[]): void {
  let written = fs.writevSync(fd, buffers as Uint8Array[]);
  // A short write means a full disk or the like; writing the rest reports which.
  for (const buffer of buffers) {
    if (written < buffer.length) fs.writeFileSync(fd, buffer.subarray(Math.max(written, 0)));
    written -= buffer.length;
  }
}

/**
 * Makes a directory and any parents that it lacks. Node's recursive mkdir never returns where a file system answers a name
 * that it refuses with ENOENT, as exFAT does.
 */
export function makeDirectory(path: string): void {
  try {
    fs.mkdirSync(path);
  } catch (error) {
    if (statOf(path)?.isDirectory()) return;
    if (errorCode(error) !== 'ENOENT' || dirname(path) === path) throw error;
    makeDirectory(dirname(path));
    const isMade = ignoring(['ENOENT'], () => ignoring(['EEXIST'], () => fs.mkdirSync(path)) === undefined);
    if (!isMade)
      throw new RpartError('IO', `cannot make the directory ${path}: its file system refuses that name`, { cause: error });
  }
}

/** Blocks this thread. */
export function sleep(ms: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
}

/** Windows refuses to move or replace what another process has open, as a reader or a virus scanner may for a moment. */
function whenReleased(call: () => void): void {
  const deadline = Date.now() + RELEASE_WAIT_MS;
  while (IS_WINDOWS && Date.now() < deadline) {
    if (ignoring(['EPERM', 'EBUSY', 'EACCES'], () => call() === undefined)) return;
    sleep(RELEASE_RETRY_MS);
  }
  call();
}

export function moveFile(from: string, to: string): void {
  whenReleased(() => fs.renameSync(from, to));
}

/** Does nothing if the file is gone already. */
export function removeFile(path: string): void {
  ifExists(() => whenReleased(() => fs.unlinkSync(path)));
}

/** Some network file systems cannot sync a directory, and one that has been removed needs no sync. */
export const UNSYNCABLE = ['EISDIR', 'EPERM', 'EINVAL', 'ENOTSUP', 'ENOSYS', 'ENOENT', 'ENOTDIR'];

/** Windows has no such call, and journals its directories. */
export function syncDirectory(path: string): void {
  if (!IS_WINDOWS) ignoring(UNSYNCABLE, () => withFile(path, 'r', (fd) => fs.fsyncSync(fd)));
}

/** Makes a directory and its parents. They go again when `owner` closes, unless the returned function has kept them. */
export function makeDirectories(owner: { defer(close: () => void): unknown }, directory: string): (durably: boolean) => void {
  const made: string[] = [];
  for (let path = targetOf(directory); !statOf(path); path = dirname(path)) made.push(path);
  owner.defer(() => {
    for (const path of made)
      if (!ignoring(['ENOTEMPTY', 'EEXIST', 'ENOENT'], () => fs.rmdirSync(path) === undefined)) removeDirectoryLater(path);
  });
  if (made[0]) makeDirectory(made[0]);
  return (durably) => {
    for (const path of made.splice(0)) if (durably) syncDirectory(dirname(path));
  };
}

/** The entries of a directory, without holding them all. */
export function* entriesOf(path: string): Generator<fs.Dirent> {
  const directory = fs.opendirSync(path, { bufferSize: 256 });
  try {
    for (let entry = directory.readSync(); entry; entry = directory.readSync()) yield entry;
  } finally {
    directory.closeSync();
  }
}

/** Removes a folder of rpart's own, however many files it has. Links are not followed. Returns false if it ran out of time. */
export function removeTree(path: string, deadline = Infinity): boolean {
  const isGone = ifExists(() => {
    let count = 0;
    for (const entry of entriesOf(path)) {
      if (++count % FILES_PER_CLOCK === 0 && Date.now() > deadline) return false;
      if (!entry.isDirectory()) ifExists(() => fs.unlinkSync(`${path}/${entry.name}`));
      else if (!removeTree(`${path}/${entry.name}`, deadline)) return false;
    }
    fs.rmdirSync(path);
    return true;
  });
  return isGone ?? true;
}

/** A file that can be read at any position. */
export interface RandomAccess {
  /** Returns how many bytes it read, which is 0 at the end. */
  read(into: Buffer, position: number): number;
}

export function randomAccess(fd: number): RandomAccess {
  return { read: (into, position) => fs.readSync(fd, into, 0, into.length, position) };
}

/** The lines of a file, from its start. Several of these may read one file at once. */
export function* linesOf(file: RandomAccess): Generator<string> {
  let buffer = Buffer.allocUnsafe(BUFFER);
  let held = 0;
  for (let position = 0; ; ) {
    if (held === buffer.length) buffer = Buffer.concat([buffer], held * 2);
    const read = file.read(buffer.subarray(held), position);
    position += read;
    const filled = buffer.subarray(0, held + read);
    let start = 0;
    for (let end = filled.indexOf(10, held); end >= 0; end = filled.indexOf(10, start)) {
      yield filled.toString('utf8', start, end);
      start = end + 1;
    }
    held = filled.copy(buffer, 0, start);
    if (read > 0) continue;
    if (held > 0) yield buffer.toString('utf8', 0, held);
    return;
  }
}

export function* linesOfFile(path: string): Generator<string> {
  const fd = fs.openSync(path, 'r');
  try {
    yield* linesOf(randomAccess(fd));
  } finally {
    fs.closeSync(fd);
  }
}

/** Appends text to a new file, in large writes. It holds no descriptor, so there is nothing to close. */
export class TextFile {
  readonly path: string;
  #held = '';

  constructor(path: string) {
    this.path = path;
    fs.writeFileSync(path, '');
  }

  write(text: string): void {
    this.#held += text;
    if (this.#held.length >= BUFFER) this.flush();
  }

  flush(): void {
    if (this.#held !== '') fs.appendFileSync(this.path, this.#held);
    this.#held = '';
  }
}
