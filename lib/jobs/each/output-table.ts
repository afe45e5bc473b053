// The outputs of the commands, read back from their spill files as one table.

import { listed, RpartError } from '../../errors.ts';
import { fileChunks, Lookahead } from '../../formats/chunks.ts';
import { isSameList, isSelfDescribing, preambleOf, type Schema } from '../../formats/schema.ts';
import { readSettings } from '../../formats/settings.ts';
import { Counters } from '../../runtime/counters.ts';
import type { ReadContext } from '../../tables/read/context.ts';
import { SourceOpener } from '../../tables/read/file-source.ts';
import { ByteCounter, type Part, type TableSource } from '../../tables/read/source.ts';
import { Table } from '../../tables/read/table.ts';
import { labelOf } from './collector.ts';

/** An output that is not empty. */
export interface SpilledOutput {
  index: number;
  values: string[];
  path: string;
  size: number;
}

/** The job's input options were for its input. An output is detected anew, but has a header only if the command was given one. */
function outputContext(context: ReadContext, { dialect, decimal }: Schema): ReadContext {
  const isLines = dialect.format === 'lines';
  const settings = readSettings({
    format: isLines ? 'lines' : undefined,
    header: dialect.header || isSelfDescribing(dialect),
    keepBlank: isLines,
    maxRecord: context.settings.maxRecord,
    decimal,
  });
  return { ...context, settings, rowOptions: {}, counters: new Counters() };
}

async function startOf({ workspace }: ReadContext, path: string, offset: number, size: number): Promise<Buffer> {
  const bytes = new Lookahead(fileChunks(workspace, path, offset));
  return bytes.peek(size).finally(() => bytes.close());
}

function nameOf(output: SpilledOutput): string {
  return `the output for ${labelOf(output)}`;
}

/** An output that starts with the head that its command was given has that schema, and needs no detection. */
function sourceInSchema(context: ReadContext, output: SpilledOutput, schema: Schema, head: Buffer, keys: string[]): TableSource {
  const { path, size, values } = output;
  const source: TableSource = { name: nameOf(output), schema, pathColumns: keys, bytes: size, parts: () => [part] };
  const origin = { name: source.name, line: head.toString().split('\n').length };
  const part: Part = {
    source,
    values,
    bytes: size,
    open: async () => ({
      chunks: fileChunks(context.workspace, path, head.length),
      origin,
      blanks: 0,
      byteCounter: new ByteCounter(),
    }),
    peek: (wanted) => startOf(context, path, head.length, wanted),
  };
  return source;
}

function describeHead({ name, schema }: TableSource): string {
  return `${name} ${isSelfDescribing(schema.dialect) ? 'is JSON' : `has the columns ${listed(schema.columns)}`}`;
}

/** A command that prints no header would lose a row of each partition to it, which shows as columns that differ. */
function checkAlike(sources: readonly TableSource[]): void {
  const [first, ...others] = sources.filter(({ schema }) => schema.columns.length > 0 || isSelfDescribing(schema.dialect));
  const odd = first && others.find(({ schema }) => !isSameList(schema.columns, first.schema.columns));
  if (!odd) return;
  const message = `--into needs every output to have the same header, but ${describeHead(first)}, and ${describeHead(odd)}`;
  throw new RpartError('BAD_INPUT', message);
}

/** The table has a source for each output, in order. `keys` are the columns that the outputs' `values` belong to. */
export async function openOutputs(
  job: ReadContext,
  outputs: readonly SpilledOutput[],
  given: Schema,
  keys: string[],
): Promise<Table> {
  const context = outputContext(job, given);
  const opener = new SourceOpener(context);
  const head = Buffer.from(preambleOf(given));
  const { dialect, columns, fields, headerLine, comments } = given;
  const schema = { dialect, columns, fields, headerLine, comments };
  const sources: TableSource[] = [];
  for await (const output of context.workspace.abortable(outputs)) {
    const { path, size, values } = output;
    if (dialect.header && head.equals(await startOf(context, path, 0, head.length))) {
      sources.push(sourceInSchema(context, output, schema, head, keys));
      continue;
    }
    const file = { path: nameOf(output), size, columns: keys, values, isPart: true };
    sources.push(await opener.file(file, { archive: path, chunks: () => fileChunks(context.workspace, path) }));
  }
  checkAlike(sources);
  return new Table(context, 'the output', sources);
}
