// How a result's rows are laid out when they are printed or written to one file.
import type { OutputFormat } from '../../formats/index.ts';
import { preambleOf, type Schema } from '../../formats/schema.ts';
import type { Blocks } from '../../kernel/blocks.ts';
import type { Heap } from '../../kernel/heap.ts';
import { asFramedRows, asLines } from './lines.ts';
import { printTable } from './table-printer.ts';

/** Turns rows into text. It gives nothing before the first rows have come, so that an input which is refused prints nothing. */
export type Print = (heap: Heap, schema: Schema, rows: Blocks, rowEnd: string, terminalWidth?: number) => AsyncIterable<Buffer>;

/** A layout that `--to` can ask for, and that is never a dataset's. */
export interface Printer {
  /** The format in which the job makes the rows for it. Undefined if their own will do. */
  rows: OutputFormat | undefined;
  print: Print;
}

const BYTE_ORDER_MARK = '\ufeff';

/** Puts `head` before the chunks, once the first of them or their end has come. */
async function* headed(head: string, chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let isDue = head !== '';
  for await (const chunk of chunks) {
    if (isDue) yield Buffer.from(head);
    isDue = false;
    yield chunk;
  }
  if (isDue) yield Buffer.from(head);
}

/** A line break inside a quoted name is data, and stays as it is. */
function preambleWith(schema: Schema, rowEnd: string): string {
  const lines = (part: Schema): string => preambleOf(part).replace(/\n$/, rowEnd);
  const comments = schema.comments.map((comment) => lines({ ...schema, columns: [], comments: [comment] }));
  return comments.join('') + lines({ ...schema, comments: [] });
}

/** The header, and then a row on each line. */
export const printLines: Print = (heap, schema, rows, rowEnd) =>
  headed(preambleWith(schema, rowEnd), rowEnd === '\n' ? asLines(heap, rows) : asFramedRows(heap, rows, '', rowEnd));

async function* printJsonArray(heap: Heap, _: Schema, rows: Blocks, rowEnd: string): AsyncGenerator<Buffer> {
  let isEmpty = true;
  for await (const chunk of asFramedRows(heap, rows, `,${rowEnd}`, '')) {
    // The first item has the opening bracket in the place of its comma.
    if (isEmpty) chunk.write('[');
    isEmpty = false;
    yield chunk;
  }
  yield Buffer.from(`${isEmpty ? '[' : rowEnd}]${rowEnd}`);
}

export const PRINTERS = {
  json: { rows: 'ndjson', print: printJsonArray },
  table: { rows: undefined, print: printTable },
} satisfies Record<string, Printer>;

export type PrintedFormat = keyof typeof PRINTERS;

export const PRINTED_FORMATS = Object.keys(PRINTERS) as PrintedFormat[];

export function isPrinted(format: string | undefined): format is PrintedFormat {
  return format !== undefined && Object.hasOwn(PRINTERS, format);
}

/** The format in which a job makes its rows when `--to` asks for this one. */
export function rowFormatOf(to: OutputFormat | PrintedFormat | undefined): OutputFormat | undefined {
  return isPrinted(to) ? PRINTERS[to].rows : to;
}

export function withByteOrderMark(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  return headed(BYTE_ORDER_MARK, chunks);
}
