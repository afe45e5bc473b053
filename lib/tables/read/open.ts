// From what the user names as inputs to a table.

import fs from 'node:fs';
import { join } from 'node:path';
import { Dataset } from '../../dataset/dataset.ts';
import { listForeign } from '../../dataset/foreign.ts';
import { SUCCESS } from '../../dataset/names.ts';
import { failedTo, listed, RpartError } from '../../errors.ts';
import { onceChunks, streamChunks } from '../../formats/chunks.ts';
import { encoderOf } from '../../keys/encoder.ts';
import { statOf } from '../../system/files.ts';
import type { ReadContext } from './context.ts';
import { checkNothingLost, datasetSource } from './dataset-source.ts';
import { SourceOpener } from './file-source.ts';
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
  const onSkipped = (names: string[]): void =>
    context.notices.notice(`passed over ${listed(names)}, which ${directory} does not name as data`);
  const sources: TableSource[] = [];
  for (const file of await context.findings.get(`files in ${directory}`, () =>
    listForeign(encoderOf(context.workspace.heap), directory, onSkipped),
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

async function pathSources(context: ReadContext, path: string, opener: SourceOpener): Promise<TableSource[]> {
  const stat = path === '-' ? fs.fstatSync(0) : fs.statSync(path);
  const name = path === '-' ? STANDARD_INPUT : path;
  if (path !== '-' && stat.isDirectory()) return directorySources(context, path, opener);
  if (path !== '-' && stat.isFile()) return [await opener.file({ path, size: stat.size, columns: [], values: [] })];
  return [await opener.stream(onceChunks(context.workspace, path, name), name, stat.isFile() ? stat.size : Infinity)];
}

/** Reads the head of every input. */
export async function openTable(context: ReadContext, inputs: readonly Input[]): Promise<Table> {
  const opener = new SourceOpener(context);
  const sources: TableSource[][] = [];
  const names = inputs.map((input) => (input === '-' ? STANDARD_INPUT : typeof input === 'string' ? input : 'the input stream'));
  for (const [index, input] of inputs.entries()) {
    const name = names[index] as string;
    if (typeof input !== 'string') sources.push([await opener.stream(streamChunks(context.workspace, input), name)]);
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
