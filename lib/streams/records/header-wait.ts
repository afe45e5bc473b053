// Rows of CSV whose header is not known until the last of them, since any record may bring a new column.
//
// Mostly none does, so the rows are staged as they come, under the header that they have so far. If a column does come, the
// staged rows are read back, and wait with the rest in a spool.
import fs from 'node:fs';
import { join } from 'node:path';
import { PartFiles, type StagedFile } from '../../dataset/part-files.ts';
import { fileChunks } from '../../formats/chunks.ts';
import { preambleOf, type Schema } from '../../formats/schema.ts';
import type { Block, Blocks } from '../../kernel/blocks.ts';
import { FLAG_IDENTITY } from '../../kernel/opcodes.ts';
import { KeyEncoder } from '../../keys/encoder.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import type { Prefix } from '../../shuffle/buckets.ts';
import { Spool } from '../../shuffle/spill-file.ts';
import type { DatasetOutput } from '../../tables/write/dataset-output.ts';
import { setKeys } from '../rows/heap-rows.ts';
import { Rescanner } from '../rows/rescanner.ts';

/** Keeps these files' names apart from those that the commit stages. */
const EARLY_PREFIX = 'early-';

/** What an iterator has given, and then the rest of it. */
export async function* resumed<T>(first: IteratorResult<T>, rest: AsyncIterator<T>): AsyncGenerator<T> {
  try {
    for (let next = first; !next.done; next = await rest.next()) yield next.value;
  } finally {
    await rest.return?.();
  }
}

export async function spooled(workspace: Workspace, ...sources: Blocks[]): Promise<Blocks> {
  const spool = new Spool(workspace, workspace.memory / 2);
  workspace.defer(() => spool.free());
  for (const blocks of sources) for await (const block of blocks) spool.add(block);
  return spool.blocks();
}

/** The rows of staged files, with their partitions as their keys. The files are removed. */
async function* readBack(
  workspace: Workspace,
  folder: string,
  files: AsyncIterable<StagedFile>,
  schema: Schema,
): AsyncGenerator<Block> {
  const rescanner = new Rescanner(workspace);
  const encoder = new KeyEncoder(workspace.heap);
  for await (const { staged, key, head } of files) {
    const path = join(folder, staged);
    const appendKey = (): void => {
      if (typeof key === 'number') encoder.partition(key);
      else for (const value of key) encoder.order(value, FLAG_IDENTITY);
    };
    for await (const block of rescanner.scan(fileChunks(workspace, path, head), schema, schema)) {
      setKeys(block, encoder, appendKey);
      yield block;
    }
    fs.rmSync(path);
  }
}

export interface GrowingRows {
  first: IteratorResult<Block>;
  rest: AsyncIterator<Block>;
  /** Of the first block's rows. */
  schema: Schema;
  prefix: Prefix;
  hasGrown(): boolean;
}

/** Resolves once all the rows have come: to their files if the schema held, and else to the rows. The files are not compressed. */
export async function stageEarly(
  workspace: Workspace,
  output: DatasetOutput,
  { first, rest, schema, prefix, hasGrown }: GrowingRows,
): Promise<{ files: AsyncIterable<StagedFile> } | { rows: Blocks }> {
  const { folder } = output.writer;
  let next = first;
  async function* untilGrown(): AsyncGenerator<Block> {
    for (; !next.done && !hasGrown(); next = await rest.next()) yield next.value;
  }
  const parts = new PartFiles(folder, preambleOf(schema), { compression: undefined, threads: 1, prefix: EARLY_PREFIX });
  const staging = output.stage(parts, { prefix, grouped: false, holdsRows: false }, untilGrown)[Symbol.asyncIterator]();
  // Every row is written before the first file is listed.
  const files = resumed(await staging.next(), staging);
  if (next.done) return { files };
  return { rows: await spooled(workspace, readBack(workspace, folder, files, schema), resumed(next, rest)) };
}
