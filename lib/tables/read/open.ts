// From what the user names as inputs to a table.

import fs from 'node:fs';
import { join } from 'node:path';
import { Dataset } from '../../dataset/dataset.ts';
import { listForeign } from '../../dataset/foreign.ts';
import { SUCCESS } from '../../dataset/names.ts';
import { failedTo, RpartError } from '../../errors.ts';
import { type Chunks, fileChunks, Lookahead, onceChunks, streamChunks } from '../../formats/chunks.ts';
import { isZip, ZIP_MAGIC_BYTES } from '../../formats/compression/zip/magic.ts';
import { encoderOf } from '../../keys/encoder.ts';
import { statOf } from '../../system/files.ts';
import type { ReadContext } from './context.ts';
import { checkNothingLost, datasetSource } from './dataset-source.ts';
import { SourceOpener, spool } from './file-source.ts';
import { compareMembers } from './members.ts';
import type { Input } from './options.ts';
import type { TableSource } from './source.ts';
import { Table } from './table.ts';

const STANDARD_INPUT = 'standard input';

async function directorySources(context: ReadContext, directory: string, opener: SourceOpener): Promise<TableSource[]> {
  const dataset = Dataset.open(context.workspace, directory);
  if (dataset) {
    await checkNothingLost(context.workspace, dataset, dataset.entries());
    return [datasetSource(context.notices, dataset)];
  }
  const sources: TableSource[] = [];
  for (const file of await context.findings.get(`files in ${directory}`, () =>
    listForeign(encoderOf(context.workspace.heap), directory, (message) => context.notices.notice(message)),
  )) {
    context.checkNotOutput(file.path);
    sources.push(await opener.file(file));
    await context.workspace.yieldAndCheckAbort();
  }
  // A first commit that is under way would look like another tool's files.
  if (Dataset.open(context.workspace, directory)) return directorySources(context, directory, opener);
  if (sources.length > 0 || statOf(join(directory, SUCCESS))) return sources;
  throw new RpartError('INPUT_MISSING', `${directory} has no data files`, { file: directory });
}

async function archiveSources(context: ReadContext, path: string, name: string, opener: SourceOpener): Promise<TableSource[]> {
  const { zipSources } = await import('./zip-source.ts');
  return zipSources(context, opener, path, name);
}

async function fileSources(context: ReadContext, path: string, size: number, opener: SourceOpener): Promise<TableSource[]> {
  const bytes = new Lookahead(fileChunks(context.workspace, path));
  const start = await bytes.peek(ZIP_MAGIC_BYTES).finally(() => bytes.close());
  if (isZip(start)) return archiveSources(context, path, path, opener);
  return [await opener.file({ path, size, columns: [], values: [] })];
}

async function streamSources(
  context: ReadContext,
  chunks: Chunks,
  name: string,
  size: number,
  opener: SourceOpener,
): Promise<TableSource[]> {
  const bytes = new Lookahead(chunks);
  if (isZip(await bytes.peek(ZIP_MAGIC_BYTES))) return archiveSources(context, await spool(context, bytes), name, opener);
  return [await opener.stream(bytes, name, size)];
}

async function pathSources(context: ReadContext, path: string, opener: SourceOpener): Promise<TableSource[]> {
  const stat = path === '-' ? fs.fstatSync(0) : fs.statSync(path);
  const name = path === '-' ? STANDARD_INPUT : path;
  if (path !== '-' && stat.isDirectory()) return directorySources(context, path, opener);
  if (path !== '-' && stat.isFile()) return fileSources(context, path, stat.size, opener);
  return streamSources(context, onceChunks(context.workspace, path, name), name, stat.isFile() ? stat.size : Infinity, opener);
}

/** Reads the head of every input. */
export async function openTable(context: ReadContext, inputs: readonly Input[]): Promise<Table> {
  const opener = new SourceOpener(context);
  const sources: TableSource[][] = [];
  const names = inputs.map((input) => (input === '-' ? STANDARD_INPUT : typeof input === 'string' ? input : 'the input stream'));
  for (const [index, input] of inputs.entries()) {
    const name = names[index] as string;
    if (typeof input !== 'string')
      sources.push(await streamSources(context, streamChunks(context.workspace, input), name, Infinity, opener));
    else
      sources.push(await pathSources(context, input, opener).catch((error) => Promise.reject(failedTo(`read ${name}`, error))));
  }
  const table = new Table(context, names.length === 1 ? (names[0] as string) : 'the input', sources.flat());
  await compareMembers(table);
  return table;
}

/** For the commands that work from a manifest. */
export function openDataset(context: ReadContext, inputs: readonly Input[], command: string): Dataset {
  const [input] = inputs;
  const dataset = inputs.length === 1 && typeof input === 'string' ? Dataset.open(context.workspace, input) : undefined;
  if (dataset) return dataset;
  const name = typeof input === 'string' ? input : 'a stream';
  throw new RpartError('INPUT_MISSING', `${command} takes one dataset that rpart wrote, and ${name} has no manifest`);
}
