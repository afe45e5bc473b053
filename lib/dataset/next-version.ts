// Prepares the next version of a dataset in a staging folder, up to the commit point. Until then nothing that a reader
// sees has changed. journal.ts describes the folder, and takes it from there.

import fs from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { quoted, RpartError } from '../errors.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { foldsCase } from '../system/file-system.ts';
import { entriesOf, makeDirectory, syncDirectory, TextFile } from '../system/files.ts';
import { syncFiles } from '../system/syncs.ts';
import type { FileSummary } from './features.ts';
import { Confinement, FILES, journalEntries, NEW_MANIFEST, NEW_SUCCESS, newPaths, PLAIN, REMOVE, removals } from './journal.ts';
import { type Description, type PartEntry, writeManifest } from './manifest.ts';
import { PathSet } from './path-set.ts';

export class NextVersion {
  /** How many files are new. */
  added = 0;
  readonly #workspace: Workspace;
  readonly #folder: string;
  readonly #inside: Confinement;
  readonly #removed: TextFile;
  readonly #listed: TextFile;
  readonly #summary: FileSummary = { extensions: new Set(), hasNarrowFiles: false };

  constructor(workspace: Workspace, directory: string, folder: string) {
    this.#workspace = workspace;
    this.#folder = folder;
    this.#inside = new Confinement(directory);
    this.#removed = new TextFile(join(folder, REMOVE));
    this.#listed = new TextFile(join(folder, `${FILES}-draft`));
  }

  /** Lists the next file in reading order: an old one, or one that is staged. */
  list(entry: PartEntry): void {
    this.#listed.write(`${JSON.stringify(entry)}\n`);
    if (entry.staged !== undefined) this.added++;
    this.#summary.extensions.add(extname(entry.path));
    this.#summary.hasNarrowFiles ||= entry.width !== undefined;
  }

  /** Has an old file deleted. A staged one may take its path. */
  remove({ path }: PartEntry): void {
    if (this.#inside.stat(path)?.isDirectory()) {
      const message = `${this.#inside.place(path)} is now a directory that rpart did not write; move it away`;
      throw new RpartError('OUTPUT_EXISTS', message);
    }
    this.#removed.write(`${JSON.stringify(path)}\n`);
  }

  /** Completes the folder, so that renaming it is all that the commit takes. */
  async prepare(description: Description, options: { durable: boolean; keepsManifest: boolean }): Promise<void> {
    const folder = this.#folder;
    this.#removed.flush();
    this.#listed.flush();
    fs.renameSync(this.#listed.path, join(folder, FILES));
    await writeManifest(
      join(folder, NEW_MANIFEST),
      description,
      this.#summary,
      this.#workspace.abortable(journalEntries(folder)),
    );
    fs.writeFileSync(join(folder, NEW_SUCCESS), '');
    if (!options.keepsManifest) fs.writeFileSync(join(folder, PLAIN), '');
    await this.#makeDirectories();
    if (options.durable) await this.#sync();
  }

  async #removedPaths(): Promise<PathSet> {
    const paths = new PathSet(foldsCase(this.#folder));
    for await (const path of this.#workspace.abortable(removals(this.#removed.path))) paths.add(path);
    return paths;
  }

  /** Makes sure that every move can succeed, and that none replaces a file that is to stay. */
  async #makeDirectories(): Promise<void> {
    const inside = this.#inside;
    let removed: PathSet | undefined;
    let made = '.';
    for await (const path of this.#workspace.abortable(newPaths(this.#folder))) {
      if (dirname(path) !== made && dirname(path) !== '.') makeDirectory(dirname(inside.place(path)));
      made = dirname(path);
      if (!fs.lstatSync(inside.place(path), { throwIfNoEntry: false })) continue;
      removed ??= await this.#removedPaths();
      if (removed.has(path)) continue;
      const message = `${quoted(path)} in ${inside.directory} is in the way of a new part, and is not rpart's to replace; move it away`;
      throw new RpartError('OUTPUT_EXISTS', message);
    }
  }

  *#stagedPaths(): Generator<string> {
    for (const { name } of entriesOf(this.#folder)) yield join(this.#folder, name);
  }

  async #sync(): Promise<void> {
    await syncFiles(this.#stagedPaths(), () => this.#workspace.yieldAndCheckAbort());
    syncDirectory(this.#folder);
  }
}
