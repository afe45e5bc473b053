// Writing a dataset: the lock, the mode, and the one commit that every change goes through.

import { join } from 'node:path';
import { counted, failedTo, listed, RpartError, usage } from '../errors.ts';
import type { Compression } from '../formats/compression/compression.ts';
import { extensionOf, isTyped, preambleOf, type Schema } from '../formats/schema.ts';
import { encoderOf } from '../keys/encoder.ts';
import { MAX_PARTS } from '../runtime/checks.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { makeStagingFolder } from '../system/file-system.ts';
import { entriesOf, makeDirectories, moveFile, statOf } from '../system/files.ts';
import type { OwnedFolder } from '../system/owner.ts';
import { checkSameNames, describeAddition, isSchemaless } from './compatibility.ts';
import { Dataset } from './dataset.ts';
import { finishCommit, JOURNAL, undoPreparation } from './journal.ts';
import { lockDataset, NEXT } from './lock.ts';
import { type Description, fixedPartitions, keyFields } from './manifest.ts';
import { isDesktopFile, LOCK_PREFIX } from './names.ts';
import { HiveNamer } from './naming/hive-namer.ts';
import { NameRegistry } from './naming/name-registry.ts';
import type { PartNamer } from './naming/part-namer.ts';
import { namedKeys, settleTemplate } from './naming/template.ts';
import { TemplateNamer } from './naming/template-namer.ts';
import { NextVersion } from './next-version.ts';
import { PartFiles, type StagedFile } from './part-files.ts';
import { type Coalesced, partitionOfBucket } from './partitioning.ts';
import { type Mode, Placement } from './placement.ts';

export interface CommitOptions {
  mode: Mode;
  compression: Compression | undefined;
  /** Sync the data even if it replaces none. */
  sync: boolean;
  /** In the modes that keep files, the new rows may have more columns than the old. */
  mergeColumns?: boolean;
  /** What `--name` gave. */
  template?: string;
  /** `false` leaves the directory with no manifest. */
  manifest?: boolean;
}

/** New rows are hashed to the buckets that the partitions were coalesced from. */
async function* inCoalesced(partitioner: Coalesced, staged: AsyncIterable<StagedFile>): AsyncGenerator<StagedFile> {
  for await (const file of staged) yield { ...file, key: partitionOfBucket(partitioner, file.key as number) };
}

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
      writer.old = await Dataset.open(workspace, directory)?.checkEntries();
      writer.#checkMode();
      writer.folder = join(writer.#lock.path, NEXT);
      makeStagingFolder(directory, writer.folder);
      return writer;
    } catch (error) {
      throw failedTo(`write to ${directory}`, error);
    }
  }

  #checkMode(): void {
    const { mode, manifest } = this.#options;
    if (this.old && mode !== 'error') return;
    const advice =
      manifest === false ? '--no-manifest needs a new directory' : 'use --mode overwrite, append or replace-partitions';
    if (this.old) throw new RpartError('OUTPUT_EXISTS', `${this.directory} already holds a dataset; ${advice}`);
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

  /** What the dataset is once it has rows of this description. Throws if the mode cannot be carried out with them. */
  #describe(rows: Description): Description {
    const { base, directory } = this;
    const { mode, mergeColumns = false, template: asked = base ? undefined : rows.template } = this.#options;
    if (mode === 'replace-partitions' && rows.partitioner.type !== 'value')
      throw usage('--mode replace-partitions replaces value directories, so it needs partition --by with no -n');
    if (!base && (fixedPartitions(rows.partitioner) ?? 0) > MAX_PARTS)
      throw usage(`a dataset can have at most ${counted(MAX_PARTS, 'numbered partition')}`);
    const rules = { directory, mode, mergeColumns };
    const next = base ? describeAddition(rules, base.manifest, rows) : { ...rows };
    const template = asked && settleTemplate(asked, next.partitioner, `.${extensionOf(next.schema.dialect)}`);
    if (!base) return { ...next, template };
    checkSameNames(rules, next.template, template);
    return next;
  }

  /** Parquet compresses its pages, and never a whole file. */
  #compressionOf({ dialect }: Schema): Compression | undefined {
    return isTyped(dialect) ? undefined : this.#options.compression;
  }

  /** Checks that the mode can be carried out, before any row is written. */
  partFiles(description: Description): PartFiles {
    this.#describe(description);
    const compression = this.#compressionOf(description.schema);
    return new PartFiles(this.folder, preambleOf(description.schema), { compression, threads: this.#workspace.threads.count });
  }

  /**
   * Lists the staged files, and makes them the dataset. `approve` may throw to keep the old version, and says whether
   * any key was normalised. The description is read once the files are all there. Returns the number of new files.
   */
  async commit(
    description: Description,
    files: Pick<PartFiles, 'empty'>,
    staged: AsyncIterable<StagedFile>,
    approve: (replacesRows: boolean) => { normalisedKeys: boolean },
  ): Promise<number> {
    const { base, old } = this;
    return this.revise(async (next) => {
      const mixed = await this.#place(next, description, files, staged);
      const described = this.#describe(description);
      const { normalisedKeys } = approve(!base && (old?.totals.rows ?? 0) > 0);
      if (base && next.added === 0) return undefined;
      const { partitioner, sort } = described;
      const holdsKeys = (partitioner.type === 'value' || partitioner.type === 'range') && !partitioner.exactKeys;
      const hasNormalisedKeys = holdsKeys && (normalisedKeys || base?.manifest.hasNormalisedKeys);
      return { ...described, sort: mixed ? null : sort, hasNormalisedKeys };
    });
  }

  /**
   * Commits the version that `list` lists and describes. If that returns nothing, the old version stays.
   * Returns the number of new files.
   */
  async revise(list: (next: NextVersion) => Promise<Description | undefined>): Promise<number> {
    const { directory, folder } = this;
    const durable = this.#options.sync || this.old !== undefined;
    let next: NextVersion;
    try {
      next = new NextVersion(this.#workspace, directory, folder);
      const description = await list(next);
      if (!description) return 0;
      await next.prepare(description, { durable, keepsManifest: this.#options.manifest !== false });
      await this.#workspace.yieldAndCheckAbort(true);
      moveFile(folder, join(directory, JOURNAL));
    } catch (error) {
      throw failedTo(`write to ${directory}`, error);
    }
    try {
      await finishCommit(directory, durable);
      this.#keepDirectories(durable);
    } catch (error) {
      throw failedTo(`finish the commit to ${directory}, whose new version rpart reads whole and the next run completes`, error);
    }
    return next.added;
  }

  async #namer({ schema, partitioner, template }: Description): Promise<PartNamer> {
    const registry = new NameRegistry(this.folder);
    const compression = this.#compressionOf(schema)?.extension ?? '';
    const namer: PartNamer =
      template === undefined
        ? new HiveNamer(keyFields(partitioner), `.${extensionOf(schema.dialect)}${compression}`, registry)
        : new TemplateNamer(template, namedKeys(partitioner), compression, registry);
    if (namer.needsClaims) for await (const entry of this.#workspace.abortable(this.base?.entries() ?? [])) namer.claim(entry);
    return namer;
  }

  /** Lists the new files among the old ones that stay. Returns whether some partition is no longer one sorted run. */
  async #place(
    next: NextVersion,
    rows: Description,
    files: Pick<PartFiles, 'empty'>,
    staged: AsyncIterable<StagedFile>,
  ): Promise<boolean> {
    const { base, old } = this;
    const described = this.#describe(rows);
    if (!base) for await (const entry of this.#workspace.abortable(old?.entries() ?? [])) next.remove(entry);
    const rules = {
      // A stream's rows settle their partitioning only as they come.
      get partitioner() {
        return (base?.manifest ?? rows).partitioner;
      },
      mode: this.#options.mode,
      namer: await this.#namer(described),
      encoder: encoderOf(this.#workspace.heap),
      emptyFile: (partition: number) => files.empty(partition),
      remove: next.remove.bind(next),
    };
    const placement = new Placement(rules, base?.entries() ?? []);
    const oldWidth = base?.manifest.schema.columns.length ?? 0;
    const widens = described.schema.columns.length > oldWidth;
    const { partitioner } = described;
    const isRegrouped = partitioner.type === 'coalesced' && rows.partitioner.type === 'hash';
    for await (const entry of placement.entries(isRegrouped ? inCoalesced(partitioner, staged) : staged)) {
      next.list(widens && entry.staged === undefined ? { ...entry, width: entry.width ?? oldWidth } : entry);
      await this.#workspace.yieldAndCheckAbort();
    }
    return placement.mixed || isRegrouped;
  }

  #release(): void {
    try {
      if (this.folder) undoPreparation(this.directory, this.folder);
    } finally {
      this.#lock?.remove();
    }
  }
}
