// The second half of a commit: moving a new version into place. It can be stopped at any step and run
// again by anyone who holds the lock.
//
// A writer prepares a folder, and commits by renaming it to `.rpart-commit`. The folder holds:
//
//   manifest   the new manifest. While it is here, it is the dataset's
//   files      its entries, a line each, with the staged name of each new file
//   remove     the old files to delete, a JSON string per line. Once they are gone it is renamed `removed`
//   success    becomes `_SUCCESS`
//   plain      is there if the manifest is to be deleted, not kept
//   0, 1, ...  the staged files
import fs from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { quoted, RpartError } from '../errors.ts';
import {
  ifExists,
  ignoring,
  linesOfFile,
  makeDirectory,
  moveFile,
  removeFile,
  removeTree,
  statOf,
  syncDirectory,
} from '../system/files.ts';
import { syncDirectories } from '../system/syncs.ts';
import { parseFlat } from './flat-json.ts';
import type { PartEntry } from './manifest.ts';
import { isNamedPath, isPartPath, MANIFEST, SUCCESS } from './names.ts';

export const JOURNAL = '.rpart-commit';
export const NEW_MANIFEST = 'manifest';
export const FILES = 'files';
export const REMOVE = 'remove';
export const NEW_SUCCESS = 'success';
export const PLAIN = 'plain';
const REMOVED = 'removed';

/** Joins a dataset's path to its directory, and refuses one that a link leads out of it. */
export class Confinement {
  readonly directory: string;
  readonly #root: string;
  #checked = '.';

  constructor(directory: string) {
    this.directory = directory;
    this.#root = fs.realpathSync.native(directory).replace(/[\\/]?$/, sep);
  }

  #check(path: string, shown: string): void {
    const real = ifExists(() => fs.realpathSync.native(join(this.directory, path)));
    if (real === undefined || `${real}${sep}`.startsWith(this.#root)) return;
    throw new RpartError(
      'BAD_MANIFEST',
      `${quoted(shown)} leads outside the dataset ${this.directory} through a link, and is refused`,
    );
  }

  /** For deleting or replacing, which never follow a link in the last name. */
  place(path: string): string {
    if (!isPartPath(path, path.split('/').length - 1) && !isNamedPath(path))
      throw new RpartError('BAD_MANIFEST', `${quoted(path)} is outside the dataset ${this.directory}`);
    if (dirname(path) !== this.#checked) {
      for (let folder = dirname(path); folder !== '.'; folder = dirname(folder)) this.#check(folder, path);
      this.#checked = dirname(path);
    }
    return join(this.directory, path);
  }

  /** The file's status, if it is there. */
  stat(path: string): fs.Stats | undefined {
    const place = this.place(path);
    const stat = ifExists(() => fs.lstatSync(place, { throwIfNoEntry: false }));
    if (!stat?.isSymbolicLink()) return stat;
    this.#check(path, path);
    return statOf(place);
  }
}

function parseLine<T>(line: string, isSound: (value: T) => boolean): T {
  try {
    const value = parseFlat(line) as T;
    if (isSound(value)) return value;
  } catch {
    // Reported below, like any other line that rpart did not write.
  }
  throw new RpartError('BAD_MANIFEST', `the commit journal ${JOURNAL} is damaged at ${quoted(line)}`);
}

export function parseJournalEntry(line: string): PartEntry {
  return parseLine<PartEntry>(line, ({ path, staged = '0' }) => typeof path === 'string' && staged.match(/^\w[\w-]*$/) !== null);
}

export function* journalEntries(folder: string): Generator<PartEntry> {
  for (const line of linesOfFile(join(folder, FILES))) yield parseJournalEntry(line);
}

/** The paths that the staged files are to get. */
export function* newPaths(folder: string): Generator<string> {
  for (const { path, staged } of journalEntries(folder)) if (staged !== undefined) yield path;
}

/** Removes the directories of a file's path as far as they are empty. */
function pruneAbove(inside: Confinement, path: string): void {
  inside.place(path);
  for (let folder = dirname(path); folder !== '.'; folder = dirname(folder)) {
    ignoring(['ENOENT', 'ENOTDIR', 'ENOTEMPTY', 'EEXIST', 'EBUSY'], () => fs.rmdirSync(join(inside.directory, folder)));
  }
}

/** Removes the directories that were made for a version which was never committed. */
export function undoPreparation(directory: string, folder: string): void {
  if (!statOf(join(folder, FILES))) return;
  const inside = new Confinement(directory);
  for (const path of newPaths(folder)) pruneAbove(inside, path);
}

export function* removals(list: string): Generator<string> {
  for (const line of linesOfFile(list)) yield parseLine<string>(line, (path) => typeof path === 'string');
}

/** The directories on these paths, below the dataset's own. Neighbouring paths give each only once. */
function* foldersOf(directory: string, paths: Iterable<string>): Generator<string> {
  let last = '';
  for (const path of paths) {
    for (let folder = dirname(path); folder !== '.' && !last.startsWith(`${folder}/`); folder = dirname(folder))
      yield join(directory, folder);
    last = path;
  }
}

/** Syncs one directory, and first those that some paths in it lead through. */
type Sync = (directory: string, paths?: Iterable<string>) => Promise<void>;

async function syncBelow(directory: string, paths?: Iterable<string>): Promise<void> {
  if (paths) await syncDirectories(foldersOf(directory, paths));
  syncDirectory(directory);
}

/** A new file may take an old one's path, so the deleting must be known to be over, on the disk too, before any moves. */
async function removeOldFiles(inside: Confinement, journal: string, sync: Sync): Promise<void> {
  const list = join(journal, REMOVE);
  const size = statOf(list)?.size;
  if (size === undefined) return;
  for (const path of removals(list)) removeFile(inside.place(path));
  if (size > 0) await sync(inside.directory, removals(list));
  moveFile(list, join(journal, REMOVED));
  await sync(journal);
}

function moveNewFiles(inside: Confinement, journal: string): void {
  for (const { path, staged } of journalEntries(journal)) {
    if (staged === undefined) continue;
    const move = (): boolean => moveFile(join(journal, staged), inside.place(path)) === undefined;
    if (ifExists(move) || !statOf(join(journal, staged))) continue;
    makeDirectory(dirname(inside.place(path)));
    move();
  }
}

async function moveIntoPlace(directory: string, journal: string, sync: Sync): Promise<void> {
  const inside = new Confinement(directory);
  await sync(directory);
  removeFile(join(directory, SUCCESS));
  await sync(directory);
  await removeOldFiles(inside, journal, sync);
  moveNewFiles(inside, journal);
  for (const path of removals(join(journal, REMOVED))) pruneAbove(inside, path);
  await sync(directory, newPaths(journal));
  if (!statOf(join(journal, PLAIN))) return moveFile(join(journal, NEW_MANIFEST), join(directory, MANIFEST));
  removeFile(join(journal, NEW_MANIFEST));
  await sync(journal);
}

/** Completes the commit that the directory has in hand, if any. With `durable`, each stage is synced before the next. */
export async function finishCommit(directory: string, durable: boolean): Promise<void> {
  const journal = join(directory, JOURNAL);
  if (!fs.lstatSync(journal, { throwIfNoEntry: false })?.isDirectory()) return;
  const sync: Sync = durable ? syncBelow : async () => {};
  if (statOf(join(journal, NEW_MANIFEST))) await moveIntoPlace(directory, journal, sync);
  ifExists(() => moveFile(join(journal, NEW_SUCCESS), join(directory, SUCCESS)));
  await sync(directory);
  removeTree(journal);
}
