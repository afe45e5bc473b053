// A sample of a table: its first rows, from which is inferred what cannot wait for the whole of it.

import { RpartError } from '../../errors.ts';
import { formatOf } from '../../formats/index.ts';
import { CompiledProgram } from '../../formats/scan/compiled-program.ts';
import type { ScanListener } from '../../formats/scan/driver.ts';
import type { Step } from '../../formats/scan/row-program.ts';
import { Scanner } from '../../formats/scan/scanner.ts';
import { SAMPLE } from '../../formats/text/open.ts';
import { type Block, type Blocks, endOf, HeldKey, keyOf, keyText, nextRow } from '../../kernel/blocks.ts';
import type { Heap } from '../../kernel/heap.ts';
import { OP_EMIT, OP_NAMES, OP_VALUE } from '../../kernel/opcodes.ts';
import { textSteps, textsOf } from '../../keys/steps.ts';
import type { Part, TableSource } from './source.ts';
import type { Table } from './table.ts';

/** With tiny files the sample stops here, however short it is. */
const MAX_PARTS = 64;
/** Records mostly come in a few shapes. This many lists of names are remembered, to be parsed only once. */
const KNOWN_NAME_LISTS = 4096;

export const KEY_ONLY: Step[] = [{ op: OP_VALUE }, { op: OP_EMIT }];
export const NAME_STEPS: Step[] = [{ op: OP_NAMES }, ...KEY_ONLY];

async function* wholeRows(text: Buffer, isCut: boolean): AsyncGenerator<Buffer> {
  yield isCut ? text.subarray(0, Math.max(text.lastIndexOf(10), text.lastIndexOf(13)) + 1) : text;
}

/** What is wrong with a sample is left for the real pass to report. */
function ignoreBadData(error: unknown): undefined {
  if (!(error instanceof RpartError) || error.code === 'ABORT_ERR' || error.code === 'STRICT') throw error;
}

/** Runs steps on the first `SAMPLE` bytes of rows. */
async function* scanSample(table: Table, parts: Iterable<Part>, steps: Step[], unfiltered = true): AsyncGenerator<Block> {
  const { context } = table;
  const counts = { records: 0, blanks: 0, comments: 0, uneven: 0 };
  const silent: ScanListener = { counts, notice() {}, uneven() {}, reject: () => ({ write() {}, end() {} }) };
  const scanner = new Scanner(context.workspace, silent, context.settings.maxRecord, SAMPLE);
  let [left, partsLeft] = [SAMPLE, MAX_PARTS];
  try {
    for (const part of parts) {
      if (left <= 0 || partsLeft-- === 0) return;
      const layout = table.layoutOf(part);
      const program = new CompiledProgram(context.workspace.heap, { steps: () => steps, unfiltered }, layout, context.settings);
      if (layout.pathFields.length > 0) program.setConstants(table.constantsOf(part));
      try {
        const text = await part.peek(left);
        left -= text.length;
        const rows = wholeRows(text, left === 0 && formatOf(layout.dialect).isSplittable);
        for await (const block of scanner.scan(rows, { name: '', line: 1 }, program)) {
          // A scan with slow expressions pauses with an empty block.
          if (block.count > 0) yield block;
          else await context.workspace.yieldAndCheckAbort();
        }
      } catch (error) {
        ignoreBadData(error);
      } finally {
        program.free();
      }
    }
  } finally {
    scanner.free();
  }
}

/** For each field, its values at the top that are neither empty nor `--null` words. `unfiltered` takes the rows that `--where` drops too. */
export async function sampleValues(
  table: Table,
  fields: readonly string[],
  sources: TableSource[],
  unfiltered = true,
): Promise<string[][]> {
  const {
    workspace: { heap },
    settings,
  } = table.context;
  const values = fields.map((): string[] => []);
  if (fields.length === 0) return values;
  for await (const block of scanSample(table, table.parts(sources), [...textSteps(fields, true), ...KEY_ONLY], unfiltered)) {
    for (let row = block.rows; row < endOf(block); row = nextRow(row)) {
      const key = keyText(heap, row);
      const cells = textsOf(key);
      values.forEach((column, index) => void column.push(cells[index]?.trim() ?? ''));
    }
  }
  return values.map((column) => column.filter((value) => value !== '' && !settings.nulls.includes(value)));
}

/** Whether the text of the sample matches a pattern, which is far cheaper to learn than its values. */
export async function sampleMatches(table: Table, sources: TableSource[], pattern: RegExp): Promise<boolean> {
  let [left, partsLeft] = [SAMPLE, MAX_PARTS];
  for (const part of table.parts(sources)) {
    if (left <= 0 || partsLeft-- === 0) break;
    const text = await part.peek(left).catch(ignoreBadData);
    if (text && pattern.test(text.toString('latin1'))) return true;
    left -= text?.length ?? 0;
  }
  return false;
}

/** The names that `NAME_STEPS` found, in order of first sight. */
export async function membersOf(heap: Heap, blocks: Blocks): Promise<string[]> {
  const names = new Set<string>();
  const nameLists = new Set<string>();
  const last = new HeldKey(heap);
  try {
    for await (const block of blocks) {
      for (let row = block.rows; row < endOf(block); row = nextRow(row)) {
        if (!last.advance(row)) continue;
        const list = keyOf(heap, row).toString();
        if (nameLists.has(list)) continue;
        if (nameLists.size < KNOWN_NAME_LISTS) nameLists.add(list);
        for (const name of JSON.parse(list) as string[]) names.add(name.toWellFormed());
      }
    }
    return [...names];
  } finally {
    last.free();
  }
}

const sampledMembers = new WeakMap<Table, Promise<string[]>>();

/** The names of the JSON members in the sample. */
export async function sampleMembers(table: Table): Promise<string[]> {
  const sources = table.jsonSources;
  if (sources.length === 0) return [];
  const members =
    sampledMembers.get(table) ?? membersOf(table.context.workspace.heap, scanSample(table, table.parts(sources), NAME_STEPS));
  sampledMembers.set(table, members);
  return members;
}

/** The columns that are known so far, and the JSON members at the top. */
export async function sampleColumns(table: Table): Promise<string[]> {
  return [...new Set([...table.schema.columns, ...(await sampleMembers(table))])];
}
