// Writing a dataset, from the lock to the commit point. Until then nothing that a reader sees has changed.

import fs from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { failedTo, listed, quoted, RpartError, usage } from '../errors.ts';
import type { Compression } from '../formats/compression/compression.ts';
import { extensionOf, preambleOf } from '../formats/schema.ts';
import { encoderOf } from '../keys/encoder.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { entriesOf, makeDirectories, statOf, syncDirectory, TextFile } from '../system/files.ts';
import type { OwnedFolder } from '../system/owner.ts';
import { checkAddition, isSchemaless } from './compatibility.ts';
import { Dataset } from './dataset.ts';
import type { FileSummary } from './features.ts';
import {
  Confinement,
  FILES,
  finishCommit,
  JOURNAL,
  journalEntries,
  NEW_MANIFEST,
  NEW_SUCCESS,
  REMOVE,
  removals,
  undoPreparation,
} from './journal.ts';
import { lockDataset, NEXT } from './lock.ts';
import { type Description, keyFields, type PartEntry, writeManifest } from './manifest.ts';
import { isDesktopFile, LOCK_PREFIX } from './names.ts';
import { PartFiles, type StagedFile } from './part-files.ts';
import { PathSet } from './path-set.ts';
import { DirectoryNamer, type Mode, Placement } from './placement.ts';

export interface CommitOptions {
  mode: Mode;
  compression: Compression | undefined;
  /** Sync the data even if it replaces none. */
  sync: boolean;
}

/** Syncs that wait together are written together. */
const SYNCS_AT_ONCE = 8;

export class DatasetWriter {
  readonly directory: string;
  /** The version that was there. */
  old: Dataset | undefined;
  /** Where the next version's files are staged. */
  folder = '';
  readonly #workspace: Workspace;
  readonly #options: CommitOptions;
  #lock: OwnedFolder | undefined;
  #keepDirectories = (_durably: boolean): void => {};

  private constructor(workspace: Workspace, directory: string, options: CommitOptions) {
    this.directory = directory;
    this.#workspace = workspace;
    this.#options = options;
  }

  /** Takes the lock and checks the mode. Whatever is not committed is removed when the workspace closes. */
  static async open(workspace: Workspace, directory: string, options: CommitOptions): Promise<DatasetWriter> {
    const writer = new DatasetWriter(workspace, directory, options);
    try {
      if (statOf(directory)?.isDirectory() === false)
        throw new RpartError('OUTPUT_EXISTS', `${directory} is a file, and a dataset is a directory; choose another -o`);
      writer.#keepDirectories = makeDirectories(workspace, directory);
      workspace.defer(() => writer.#release());
      writer.#lock = await lockDataset(directory);
      writer.old = Dataset.open(workspace, directory);
      writer.#checkMode();
      writer.folder = join(writer.#lock.path, NEXT);
      fs.mkdirSync(writer.folder);
      return writer;
    } catch (error) {
      throw failedTo(`write to ${directory}`, error);
    }
  }

  #checkMode(): void {
    if (this.old && this.#options.mode !== 'error') return;
    if (this.old)
      throw new RpartError(
        'OUTPUT_EXISTS',
        `${this.directory} already holds a dataset; use --mode overwrite, append or replace-partitions`,
      );
    for (const { name } of entriesOf(this.directory)) {
      if (name === 'lost+found' || name.startsWith(LOCK_PREFIX) || isDesktopFile(name)) continue;
      const message = `${this.directory} is not empty (it has ${listed([name])}) and has no manifest, so no --mode writes into it; choose another -o`;
      throw new RpartError('OUTPUT_EXISTS', message);
    }
  }

  /** The version that new rows are added to, in the modes that keep files. */
  get base(): Dataset | undefined {
    const { mode } = this.#options;
    return (mode === 'append' || mode === 'replace-partitions') && this.old && !isSchemaless(this.old.manifest.schema)
      ? this.old
      : undefined;
  }

  /** Checks that the mode can be carried out, before any row is written. */
  partFiles(description: Description): PartFiles {
    const { mode, compression } = this.#options;
    if (mode === 'replace-partitions' && description.partitioner.type !== 'value') {
      throw usage('--mode replace-partitions replaces value directories, so it needs partition --by with no -n');
    }
    if (this.base) checkAddition(this.directory, mode, this.base.manifest, description);
    return new PartFiles(this.folder, preambleOf(description.schema), { compression, threads: this.#workspace.threads.count });
  }

  /**
   * Lists the staged files, and makes them the dataset. `approve` may throw to keep the old version. The
   * description is read once the files are all there. Returns the number of new files.
   */
  async commit(
    description: Description,
    files: PartFiles,
    staged: AsyncIterable<StagedFile>,
    approve: (replacesRows: boolean) => void,
  ): Promise<number> {
    const { base, old, folder } = this;
    const { added, mixed, summary } = await this.#list(description, files, staged).catch((error) => this.#fail(error));
    if (base) checkAddition(this.directory, this.#options.mode, base.manifest, description);
    approve(!base && (old?.totals.rows ?? 0) > 0);
    if (base && added === 0) return 0;
    const staysSorted = !base || (!mixed && JSON.stringify(base.manifest.sort) === JSON.stringify(description.sort));
    const durable = this.#options.sync || old !== undefined;
    try {
      writeManifest(
        join(folder, NEW_MANIFEST),
        { ...description, schema: base?.manifest.schema ?? description.schema, sort: staysSorted ? description.sort : null },
        summary,
        journalEntries(folder),
      );
      fs.writeFileSync(join(folder, NEW_SUCCESS), '');
      await this.#makeDirectories();
      if (durable) await this.#syncStaged();
      await this.#workspace.yieldAndCheckAbort(true);
      fs.renameSync(folder, join(this.directory, JOURNAL));
    } catch (error) {
      this.#fail(error);
    }
    try {
      finishCommit(this.directory, durable);
      this.#keepDirectories(durable);
    } catch (error) {
      throw failedTo(
        `finish the commit to ${this.directory}, whose new version rpart reads whole and the next run completes`,
        error,
      );
    }
    return added;
  }

  #fail(error: unknown): never {
    throw failedTo(`write to ${this.directory}`, error);
  }

  get #foldsCase(): boolean {
    return statOf(join(dirname(this.folder), NEXT.toUpperCase())) !== undefined;
  }

  /** Writes the journal's two lists. */
  async #list(
    description: Description,
    files: PartFiles,
    staged: AsyncIterable<StagedFile>,
  ): Promise<{ added: number; mixed: boolean; summary: FileSummary }> {
    const { base, old, folder } = this;
    const { mode, compression } = this.#options;
    const inside = new Confinement(this.directory);
    const removed = new TextFile(join(folder, REMOVE));
    const list = new TextFile(join(folder, `${FILES}-draft`));
    const remove = ({ path }: PartEntry): void => {
      if (inside.stat(path)?.isDirectory())
        throw new RpartError('OUTPUT_EXISTS', `${inside.place(path)} is now a directory that rpart did not write; move it away`);
      removed.write(`${JSON.stringify(path)}\n`);
    };
    const trial = this.#foldsCase ? join(dirname(folder), 'names') : undefined;
    const namer = new DirectoryNamer(keyFields(description.partitioner), trial);
    if (!base) for (const entry of old?.entries() ?? []) remove(entry);
    else if (trial) for (const entry of base.entries()) namer.keep(entry);

    const extension = `${extensionOf(description.schema.dialect)}${compression?.extension ?? ''}`;
    const emptyFile = (partition: number): Promise<StagedFile> => files.finish(files.open(), [], partition, 0);
    const rules = {
      get partitioner() {
        return (base?.manifest ?? description).partitioner;
      },
      mode,
      extension,
      namer,
      encoder: encoderOf(this.#workspace.heap),
      emptyFile,
      remove,
    };
    const placement = new Placement(rules, base?.entries() ?? []);
    const summary: FileSummary = { extensions: new Set() };
    let added = 0;
    for await (const entry of placement.entries(staged)) {
      list.write(`${JSON.stringify(entry)}\n`);
      if (entry.staged !== undefined) added++;
      summary.extensions.add(extname(entry.path));
      await this.#workspace.yieldAndCheckAbort();
    }
    removed.flush();
    list.flush();
    fs.renameSync(list.path, join(folder, FILES));
    return { added, mixed: placement.mixed, summary };
  }

  /** Makes sure that every move can succeed, and that none replaces a file that is to stay. */
  async #makeDirectories(): Promise<void> {
    const inside = new Confinement(this.directory);
    let going: PathSet | undefined;
    let made = '.';
    for (const { path, staged } of journalEntries(this.folder)) {
      if (staged === undefined) continue;
      const isNewDirectory =
        dirname(path) !== made && fs.mkdirSync(dirname(inside.place(path)), { recursive: true }) !== undefined;
      made = dirname(path);
      await this.#workspace.yieldAndCheckAbort();
      if (isNewDirectory || !fs.lstatSync(inside.place(path), { throwIfNoEntry: false })) continue;
      going ??= new PathSet(removals(join(this.folder, REMOVE)), this.old?.totals.files ?? 0, this.#foldsCase);
      if (!going.has(path))
        throw new RpartError(
          'OUTPUT_EXISTS',
          `${quoted(path)} in ${this.directory} is in the way of a new part, and is not rpart's to replace; move it away`,
        );
    }
  }

  async #syncStaged(): Promise<void> {
    const names = entriesOf(this.folder);
    const syncSome = async (): Promise<void> => {
      for (const { name } of names) {
        const fd = fs.openSync(join(this.folder, name), 'r+');
        await new Promise((done, fail) => fs.fsync(fd, (error) => (error ? fail(error) : done(undefined)))).finally(() =>
          fs.closeSync(fd),
        );
        await this.#workspace.yieldAndCheckAbort();
      }
    };
    for (const outcome of await Promise.allSettled(Array.from({ length: SYNCS_AT_ONCE }, syncSome))) {
      if (outcome.status === 'rejected') throw outcome.reason;
    }
    syncDirectory(this.folder);
  }

  #release(): void {
    try {
      if (this.folder) undoPreparation(this.directory, this.folder);
    } finally {
      this.#lock?.remove();
    }
  }
}
