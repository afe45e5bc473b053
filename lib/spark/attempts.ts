// What an attempt at a reduce task leaves in its folder, and how the driver takes it up. The folder holds either
//
//   rows         a run in the spill format, if the result has one partition
//   files, 0...  a `StagedFile` per line, and those files
//
// Nothing in it counts until Spark reports the attempt, so one that failed or lost a race is simply left behind.

import fs from 'node:fs';
import { basename, join } from 'node:path';
import { Dataset } from '../dataset/dataset.ts';
import type { Partitioning } from '../dataset/manifest.ts';
import { PartFiles, type StagedFile } from '../dataset/part-files.ts';
import { FileList, groupedMemory } from '../dataset/part-writer.ts';
import { partitionOrder } from '../dataset/placement.ts';
import { failedTo } from '../errors.ts';
import { chosenCompression, compressionOfName } from '../formats/compression/index.ts';
import type { FormatName } from '../formats/format.ts';
import type { OutputFormat } from '../formats/index.ts';
import { isTyped, preambleOf } from '../formats/schema.ts';
import type { Block, Blocks } from '../kernel/blocks.ts';
import { encoderOf } from '../keys/encoder.ts';
import { isSingle } from '../plan/partitioning.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { FrameWriter } from '../shuffle/frame-writer.ts';
import { mergeBlocks } from '../shuffle/sort/merge.ts';
import { readRun, SPILL_BUFFER } from '../shuffle/spill-file.ts';
import { clamp, KB } from '../sizes.ts';
import { linesOfFile, TextFile } from '../system/files.ts';
import { checkedForBase } from '../tables/write/additions.ts';
import { capsOf, stageRows } from '../tables/write/dataset-output.ts';
import type { OutputOptions } from '../tables/write/options.ts';
import type { Output, Result } from '../tables/write/output.ts';
import { rowFormatOf } from '../tables/write/printers.ts';
import type { TaskSpec } from './task-spec.ts';

const ROWS = 'rows';
const FILES = 'files';

/** Stands for the job's output in a task. It publishes nothing. */
export class AttemptOutput implements Output {
  readonly isDataset: boolean;
  readonly to: OutputFormat | undefined;
  readonly named: FormatName | undefined;
  readonly escapeFormulas: boolean | undefined;
  readonly mergeColumns: boolean | undefined;
  readonly base: Dataset | undefined;
  readonly #workspace: Workspace;
  readonly #folder: string;
  readonly #options: OutputOptions;

  constructor(workspace: Workspace, folder: string, { options, output }: TaskSpec) {
    this.isDataset = output.isDataset;
    this.to = rowFormatOf(options.to);
    this.named = output.named;
    this.escapeFormulas = options.escapeFormulas;
    this.mergeColumns = options.mergeColumns;
    this.base = output.base === undefined ? undefined : Dataset.open(workspace, output.base);
    this.#workspace = workspace;
    this.#folder = folder;
    this.#options = options;
  }

  async write(result: Result, unchecked: (memory: number) => Blocks): Promise<void> {
    const rows = (memory: number): Blocks => checkedForBase(this, this.#workspace.heap, result.schema, unchecked(memory));
    try {
      fs.mkdirSync(this.#folder);
      await (isSingle(result) ? this.#writeRun(rows(this.#workspace.memory - SPILL_BUFFER)) : this.#writeParts(result, rows));
    } catch (error) {
      throw failedTo(`write to ${this.#folder}`, error);
    }
  }

  async #writeRun(blocks: Blocks): Promise<void> {
    const path = join(this.#folder, ROWS);
    const file = fs.openSync(path, 'wx');
    const close = this.#workspace.defer(() => fs.closeSync(file));
    const frames = new FrameWriter(this.#workspace.heap, SPILL_BUFFER, (bytes) => fs.writeFileSync(file, bytes));
    for await (const block of blocks) {
      frames.add(block);
      await this.#workspace.yieldAndCheckAbort();
    }
    frames.flush();
    frames.free();
    close();
  }

  async #writeParts(result: Result, rows: (memory: number) => Blocks): Promise<void> {
    const workspace = this.#workspace;
    const files = new PartFiles(this.#folder, preambleOf(result.schema), {
      // The driver encodes Parquet, since its types come from the rows of every task.
      compression: isTyped(result.schema.dialect)
        ? undefined
        : chosenCompression(this.#options, compressionOfName(this.#options.name ?? '')),
      threads: workspace.threads.count,
    });
    const list = new TextFile(join(this.#folder, FILES));
    for await (const file of stageRows(workspace, capsOf(this.#options), files, result, rows))
      list.write(`${JSON.stringify(file)}\n`);
    list.flush();
  }
}

/** The rows of all the attempts in key order. Ties go to the earlier one. */
export async function* mergedRows(workspace: Workspace, attempts: readonly string[], memory: number): AsyncGenerator<Block> {
  const buffer = clamp(memory / attempts.length, KB, SPILL_BUFFER);
  const runs = attempts.map((folder) => join(folder, ROWS)).map((path) => ({ path, size: fs.statSync(path).size }));
  const sources = runs.map((run) => readRun(workspace, run, buffer));
  for (const block of mergeBlocks(workspace.heap, sources)) {
    yield block;
    await workspace.yieldAndCheckAbort();
  }
}

/** Moves the attempts' files to the folder of the next version, and yields them in the order of their partitions. */
export async function* adoptedFiles(
  workspace: Workspace,
  attempts: readonly string[],
  partitioner: Partitioning,
  next: string,
): AsyncGenerator<StagedFile> {
  const list = new FileList(workspace, groupedMemory(workspace.memory));
  try {
    for (const folder of attempts) {
      for (const line of linesOfFile(join(folder, FILES))) {
        const file = JSON.parse(line) as StagedFile;
        const staged = `${basename(folder)}-${file.staged}`;
        fs.renameSync(join(folder, file.staged), join(next, staged));
        await list.add(Buffer.from(partitionOrder(encoderOf(workspace.heap), partitioner, file.key)), { ...file, staged });
        await workspace.yieldAndCheckAbort();
      }
    }
    yield* list.files();
  } finally {
    list.free();
  }
}
