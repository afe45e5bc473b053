// From what the user names as inputs to a table.

import fs from 'node:fs';
import { join } from 'node:path';
import { Dataset } from '../../dataset/dataset.ts';
import { listForeign } from '../../dataset/foreign.ts';
import { SUCCESS } from '../../dataset/names.ts';
import { failedTo, RpartError } from '../../errors.ts';
import { type ByteStream, CHUNK, type Chunks, fileChunks, Lookahead, onceChunks, streamChunks } from '../../formats/chunks.ts';
import { isZip, ZIP_MAGIC_BYTES } from '../../formats/compression/zip/magic.ts';
import { encoderOf } from '../../keys/encoder.ts';
import { isTerminal, statOfStream } from '../../system/channels.ts';
import { statOf } from '../../system/files.ts';
import { hasWildcard } from '../../system/glob.ts';
import type { ReadContext } from './context.ts';
import { checkNothingLost, datasetSource } from './dataset-source.ts';
import { SourceOpener, spool } from './file-source.ts';
import { expandInput } from './inputs.ts';
import { compareMembers } from './members.ts';
import type { Input } from './options.ts';
import { addFilenameColumn, addPathValues, noteUnreadKeys, type OpenInput } from './path-columns.ts';
import type { TableSource } from './source.ts';
import { Table } from './table.ts';

const STANDARD_INPUT = 'standard input';

async function directorySources(context: ReadContext, directory: string, opener: SourceOpener): Promise<TableSource[]> {
  const dataset = await Dataset.open(context.workspace, directory)?.checkEntries();
  if (dataset) {
    await checkNothingLost(context.workspace, dataset, dataset.entries());
    context.counters.hasNormalisedKeys ||= dataset.manifest.hasNormalisedKeys;
    return [datasetSource(context, dataset)];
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
  if (isZip(await bytes.peekLine(ZIP_MAGIC_BYTES))) return archiveSources(context, await spool(context, bytes), name, opener);
  return [await opener.stream(bytes, name, size)];
}

async function pathSources(context: ReadContext, path: string, opener: SourceOpener): Promise<TableSource[]> {
  const stat = path === '-' ? statOfStream(0) : fs.statSync(path);
  const name = path === '-' ? STANDARD_INPUT : path;
  if (path === '-' && isTerminal(0)) context.notices.hint('waiting for standard input; end it with Ctrl-D, or name a file');
  if (path !== '-' && stat?.isDirectory()) return directorySources(context, path, opener);
  if (path !== '-' && stat?.isFile()) return fileSources(context, path, stat.size, opener);
  return streamSources(context, onceChunks(context.workspace, path, name), name, stat?.isFile() ? stat.size : Infinity, opener);
}

function nameOf(input: Input): string {
  if (typeof input === 'string') return input === '-' ? STANDARD_INPUT : input;
  return input instanceof Uint8Array ? 'the input buffer' : 'the input stream';
}

async function* piecesOf(bytes: Uint8Array): ByteStream {
  for (let at = 0; at < bytes.length; at += CHUNK) yield bytes.subarray(at, at + CHUNK);
}

function inputSources(context: ReadContext, input: Input, opener: SourceOpener): Promise<TableSource[]> {
  const name = nameOf(input);
  if (typeof input === 'string')
    return pathSources(context, input, opener).catch((error) => Promise.reject(failedTo(`read ${name}`, error)));
  const [stream, size] = input instanceof Uint8Array ? [piecesOf(input), input.length] : [input as ByteStream, Infinity];
  return streamSources(context, streamChunks(context.workspace, stream), name, size, opener);
}

/** Makes a table of inputs that are open, with the columns and the filter that the options add. */
export async function createTable(context: ReadContext, name: string, inputs: readonly OpenInput[]): Promise<Table> {
  const { rowOptions } = context;
  for (const input of inputs) addPathValues(input, rowOptions);
  const table = new Table(
    context,
    name,
    inputs.flatMap(({ sources }) => sources),
  );
  await compareMembers(table);
  for (const input of inputs) await noteUnreadKeys(table, input);
  await addFilenameColumn(table);
  if ((rowOptions.add ?? rowOptions.where) !== undefined) await (await import('./expressions.ts')).addExpressions(table);
  return table;
}

/** Reads the head of every input. `isStreaming` says that the job passes each row on as it comes. */
export async function openTable(context: ReadContext, given: readonly Input[], isStreaming = false): Promise<Table> {
  const opener = new SourceOpener(context, isStreaming);
  const inputs: OpenInput[] = [];
  for (const pattern of given) {
    const isPattern = typeof pattern === 'string' && hasWildcard(pattern);
    const expanded = isPattern ? await context.findings.get(`matches of ${pattern}`, () => expandInput(pattern)) : [pattern];
    for (const input of expanded) inputs.push({ input, sources: await inputSources(context, input, opener) });
  }
  return createTable(context, given.length === 1 ? nameOf(given[0] as Input) : 'the input', inputs);
}

/** For the commands that work from a manifest. */
export function openDataset(context: ReadContext, inputs: readonly Input[], command: string): Dataset {
  const [input] = inputs;
  const dataset = inputs.length === 1 && typeof input === 'string' ? Dataset.open(context.workspace, input) : undefined;
  if (dataset) return dataset;
  const name = typeof input === 'string' ? input : 'a stream';
  throw new RpartError('INPUT_MISSING', `${command} takes one dataset that rpart wrote, and ${name} has no manifest`);
}
