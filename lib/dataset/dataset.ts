// One version of a dataset, open for reading. A reader takes no lock and writes nothing: it holds the
// manifest open, and fails if the directory's manifest is ever a different file.
import fs from 'node:fs';
import { join } from 'node:path';
import { failedTo, quoted, RpartError } from '../errors.ts';
import { type Chunks, fdChunks } from '../formats/chunks.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { identityOf, ifExists, linesOf, statOf } from '../system/files.ts';
import { Confinement, FILES, JOURNAL, NEW_MANIFEST, parseJournalEntry } from './journal.ts';
import { Manifest, type PartEntry } from './manifest.ts';
import { MANIFEST } from './names.ts';

export function formatChecksum(crc: number): string {
  return crc.toString(16).padStart(8, '0');
}

export class Dataset {
  readonly directory: string;
  readonly manifest: Manifest;
  readonly totals = { files: 0, partitions: 0, rows: 0, bytes: 0 };
  readonly #workspace: Workspace;
  readonly #inside: Confinement;
  readonly #identity: string | undefined;
  readonly #committedMs: number;
  /** The journal's list of files, if this version is still being moved into place. */
  readonly #journal: number | undefined;

  private constructor(workspace: Workspace, directory: string, manifest: number, journal: number | undefined) {
    this.directory = directory;
    this.manifest = new Manifest(manifest, join(directory, MANIFEST));
    this.#workspace = workspace;
    this.#inside = new Confinement(directory);
    this.#identity = identityOf(manifest);
    this.#committedMs = fs.fstatSync(manifest).ctimeMs;
    this.#journal = journal;
    for (const { partition, rows, bytes } of this.manifest.entries()) {
      this.totals.files++;
      this.totals.partitions = partition + 1;
      this.totals.rows += rows;
      this.totals.bytes += bytes;
    }
  }

  /** Returns undefined if the directory has no manifest. It stays open until the workspace closes. */
  static open(workspace: Workspace, directory: string): Dataset | undefined {
    const open = (...names: string[]): number | undefined => {
      const path = join(directory, ...names);
      // Opening a named pipe would otherwise wait for its writer, deaf to signals.
      const fd = ifExists(() => fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK));
      if (fd === undefined) return undefined;
      workspace.defer(() => fs.closeSync(fd));
      if (!fs.fstatSync(fd).isFile()) throw new RpartError('BAD_MANIFEST', `${path} is not a regular file`, { file: path });
      return fd;
    };
    try {
      const pending = open(JOURNAL, NEW_MANIFEST);
      const manifest = pending ?? open(MANIFEST);
      if (manifest === undefined) return undefined;
      const dataset = new Dataset(workspace, directory, manifest, pending === undefined ? undefined : open(JOURNAL, FILES));
      dataset.assertCurrent();
      return dataset;
    } catch (error) {
      throw failedTo(`read ${directory}`, error);
    }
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
    if (
      this.#identity === (identityOf(join(this.directory, JOURNAL, NEW_MANIFEST)) ?? identityOf(join(this.directory, MANIFEST)))
    )
      return;
    throw new RpartError(
      'DATASET_CHANGED',
      `${this.directory} changed while it was being read: another run committed a new version; run this again`,
    );
  }

  /** The files, in reading order. */
  *entries(): Generator<PartEntry> {
    const lines = this.#journal === undefined ? undefined : linesOf(this.#journal);
    for (const entry of this.manifest.entries()) {
      const line = lines?.next().value;
      yield line ? { ...entry, staged: parseJournalEntry(line).staged } : entry;
    }
  }

  *paths(): Generator<string> {
    for (const { path } of this.manifest.entries()) yield path;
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
    return stat.ctimeMs > this.#committedMs;
  }

  missing(entry: PartEntry): RpartError {
    this.assertCurrent();
    const message = `${quoted(entry.path)} is missing from the dataset ${this.directory}; rpart verify lists all that is wrong`;
    return new RpartError('DATASET_DAMAGED', message, { file: this.pathOf(entry) });
  }

  /** The file's bytes as stored. `onChanged` is called at the end if they are not what the manifest says. */
  async *read(entry: PartEntry, onChanged?: () => void): Chunks {
    const staged = this.#staged(entry);
    let fd: number | undefined;
    try {
      fd = staged === undefined ? undefined : ifExists(() => fs.openSync(staged, 'r'));
      if (fd === undefined && this.#inside.stat(entry.path)?.isFile()) fd = ifExists(() => fs.openSync(this.pathOf(entry), 'r'));
    } catch (error) {
      throw failedTo(`read ${this.pathOf(entry)}`, error);
    }
    if (fd === undefined) throw this.missing(entry);
    const close = this.#workspace.defer(fs.closeSync.bind(fs, fd));
    try {
      this.assertCurrent();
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
