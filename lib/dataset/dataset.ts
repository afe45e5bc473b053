// One version of a dataset, open for reading. A reader takes no lock and writes nothing: it pins the
// manifest, and fails if the directory's manifest is ever a different file.
import fs from 'node:fs';
import { join } from 'node:path';
import { failedTo, quoted, RpartError } from '../errors.ts';
import { type Chunks, fdChunks } from '../formats/chunks.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { ifExists, linesOf, statOf } from '../system/files.ts';
import { PinnedFile } from '../system/pinned-file.ts';
import { Confinement, FILES, JOURNAL, NEW_MANIFEST, parseJournalEntry } from './journal.ts';
import { Manifest, type PartEntry } from './manifest.ts';
import { MANIFEST } from './names.ts';

export function formatChecksum(crc: number): string {
  return crc.toString(16).padStart(8, '0');
}

export interface Totals {
  files: number;
  partitions: number;
  rows: number;
  bytes: number;
}

const NO_FILES: Totals = { files: 0, partitions: 0, rows: 0, bytes: 0 };
/** A manifest's entries are checked this many at a time between turns of the event loop. */
const ENTRIES_PER_YIELD = 1024;

function withEntry({ files, rows, bytes }: Totals, entry: PartEntry): Totals {
  return { files: files + 1, partitions: entry.partition + 1, rows: rows + entry.rows, bytes: bytes + entry.bytes };
}

function changedError(directory: string): RpartError {
  const message = `${directory} changed while it was being read: another run committed a new version; run this again`;
  return new RpartError('DATASET_CHANGED', message);
}

export class Dataset {
  readonly directory: string;
  readonly manifest: Manifest;
  readonly #workspace: Workspace;
  readonly #inside: Confinement;
  readonly #file: PinnedFile;
  /** The journal's list of files, if this version is still being moved into place. */
  readonly #journal: PinnedFile | undefined;
  #totals: Totals | undefined;

  private constructor(workspace: Workspace, directory: string, manifest: PinnedFile, journal: PinnedFile | undefined) {
    this.directory = directory;
    this.manifest = new Manifest(manifest, manifest.stat.size, join(directory, MANIFEST));
    this.#workspace = workspace;
    this.#inside = new Confinement(directory);
    this.#file = manifest;
    this.#journal = journal;
  }

  /** Returns undefined if the directory has no manifest. It stays open until the workspace closes. */
  static open(workspace: Workspace, directory: string): Dataset | undefined {
    const open = (path: string, laterPath?: string): PinnedFile | undefined => {
      const file = PinnedFile.open(path, { owner: workspace, laterPath, replaced: () => changedError(directory) });
      if (file?.stat.isFile() === false) throw new RpartError('BAD_MANIFEST', `${path} is not a regular file`, { file: path });
      return file;
    };
    try {
      const pending = open(join(directory, JOURNAL, NEW_MANIFEST), join(directory, MANIFEST));
      const manifest = pending ?? open(join(directory, MANIFEST));
      if (manifest === undefined) return undefined;
      const dataset = new Dataset(workspace, directory, manifest, pending && open(join(directory, JOURNAL, FILES)));
      dataset.assertCurrent();
      return dataset;
    } catch (error) {
      throw failedTo(`read ${directory}`, error);
    }
  }

  /** The first use checks every entry of the manifest, unless `checkEntries` has. */
  get totals(): Totals {
    if (this.#totals) return this.#totals;
    let totals = NO_FILES;
    for (const entry of this.manifest.entries()) totals = withEntry(totals, entry);
    return (this.#totals = totals);
  }

  /** Checks every entry of the manifest. With a million files that takes seconds, during which a signal must be heard. */
  async checkEntries(): Promise<this> {
    let totals = NO_FILES;
    for (const entry of this.manifest.entries()) {
      totals = withEntry(totals, entry);
      if (totals.files % ENTRIES_PER_YIELD === 0) await this.#workspace.yieldAndCheckAbort();
    }
    this.#totals = totals;
    return this;
  }

  /** Whether a commit of this version was cut short, or is under way. */
  get isPending(): boolean {
    return statOf(join(this.directory, JOURNAL)) !== undefined;
  }

  get hasExactKeys(): boolean {
    const { partitioner, sort } = this.manifest;
    return ('exactKeys' in partitioner && partitioner.exactKeys) || sort?.exactKeys === true;
  }

  assertCurrent(): void {
    const { directory } = this;
    if (!this.#file.isAt(join(directory, JOURNAL, NEW_MANIFEST), join(directory, MANIFEST))) throw changedError(directory);
  }

  /** The files, in reading order. */
  *entries(): Generator<PartEntry> {
    const lines = this.#journal?.isAt(join(this.directory, JOURNAL, FILES)) ? linesOf(this.#journal) : undefined;
    for (const entry of this.manifest.entries()) {
      const line = lines?.next().value;
      yield line ? { ...entry, staged: parseJournalEntry(line).staged } : entry;
    }
  }

  pathOf(entry: PartEntry): string {
    return join(this.directory, entry.path);
  }

  #staged({ staged }: PartEntry): string | undefined {
    return staged === undefined ? undefined : join(this.directory, JOURNAL, staged);
  }

  stat(entry: PartEntry): fs.Stats | undefined {
    const staged = this.#staged(entry);
    const stat = (staged && statOf(staged)) || this.#inside.stat(entry.path);
    return stat?.isFile() ? stat : undefined;
  }

  /** Whether the file may have been touched since the commit, which moved the manifest last. */
  isTouched(stat: fs.Stats): boolean {
    return stat.ctimeMs > this.#file.stat.ctimeMs;
  }

  missing(entry: PartEntry): RpartError {
    this.assertCurrent();
    const message = `${quoted(entry.path)} is missing from the dataset ${this.directory}; rpart verify lists all that is wrong, and rpart drop --missing forgets files that were deleted on purpose`;
    return new RpartError('DATASET_DAMAGED', message, { file: this.pathOf(entry) });
  }

  /** Opens this version's file to read it. The caller closes the descriptor. */
  openFile(entry: PartEntry): number {
    const staged = this.#staged(entry);
    let fd: number | undefined;
    try {
      fd = staged === undefined ? undefined : ifExists(() => fs.openSync(staged, 'r'));
      if (fd === undefined && this.#inside.stat(entry.path)?.isFile()) fd = ifExists(() => fs.openSync(this.pathOf(entry), 'r'));
    } catch (error) {
      throw failedTo(`read ${this.pathOf(entry)}`, error);
    }
    if (fd === undefined) throw this.missing(entry);
    try {
      this.assertCurrent();
      return fd;
    } catch (error) {
      fs.closeSync(fd);
      throw error;
    }
  }

  /** The file's bytes as stored. `onChanged` is called at the end if they are not what the manifest says. */
  async *read(entry: PartEntry, onChanged?: () => void): Chunks {
    const fd = this.openFile(entry);
    const close = this.#workspace.defer(() => fs.closeSync(fd));
    try {
      const { crc32 } = process.getBuiltinModule('node:zlib');
      let crc = 0;
      for await (const chunk of fdChunks(fd, this.pathOf(entry))) {
        if (onChanged) crc = crc32(chunk, crc);
        yield chunk;
      }
      if (formatChecksum(crc) !== entry.crc32) onChanged?.();
    } finally {
      close();
    }
  }

  /** Reads a file through, and says whether it has the manifest's checksum. */
  async isIntact(entry: PartEntry): Promise<boolean> {
    let intact = true;
    for await (const _ of this.read(entry, () => (intact = false))) await this.#workspace.yieldAndCheckAbort();
    return intact;
  }
}
