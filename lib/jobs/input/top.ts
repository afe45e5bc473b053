// The top of a table, which settles what cannot wait for the whole of it.
import { type Block, type Blocks, endOf, HeldKey, keyOf } from '../../blocks.ts';
import { RpartError } from '../../errors.ts';
import type { Witness } from '../../formats/attendant.ts';
import { CompiledPlan, type Step } from '../../formats/plan.ts';
import { Scanner } from '../../formats/scanner.ts';
import { SAMPLE } from '../../formats/text.ts';
import type { Heap } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout.ts';
import { textSteps, textsOf } from '../../keys/steps.ts';
import type { Part, Source } from './source.ts';
import type { Table } from './table.ts';

/** With tiny files the sample stops here, however short it is. */
const MAX_PARTS = 64;
/** Records mostly come in a few shapes. This many lists of names are remembered, to be parsed only once. */
const KNOWN_SHAPES = 4096;

export const KEY_ONLY: Step[] = [{ op: L.OP_VALUE }, { op: L.OP_EMIT }];
export const NAME_STEPS: Step[] = [{ op: L.OP_NAMES }, ...KEY_ONLY];

async function* wholeRows(text: Buffer, isCut: boolean): AsyncGenerator<Buffer> {
  yield isCut ? text.subarray(0, Math.max(text.lastIndexOf(10), text.lastIndexOf(13)) + 1) : text;
}

/** Runs steps on the first `SAMPLE` bytes of rows. Whatever is wrong with them is left for the real pass to report. */
async function* scanTop(table: Table, parts: Iterable<Part>, steps: Step[]): AsyncGenerator<Block> {
  const { job } = table;
  const counts = { records: 0, blanks: 0, comments: 0, uneven: 0 };
  const deaf: Witness = { counts, notice() {}, uneven() {}, reject: () => ({ write() {}, end() {} }) };
  const scanner = new Scanner(job, deaf, job.settings.maxRecord, SAMPLE);
  let [left, partsLeft] = [SAMPLE, MAX_PARTS];
  try {
    for (const part of parts) {
      if (left <= 0 || partsLeft-- === 0) return;
      const layout = table.layoutOf(part.source);
      const plan = new CompiledPlan(job.heap, { steps: () => steps }, layout, job.settings);
      if (layout.pathFields.length > 0) plan.setConstants(part.values);
      try {
        const text = await part.peek(left);
        left -= text.length;
        yield* scanner.scan(wholeRows(text, left === 0 && layout.dialect.format !== 'json'), { name: '', line: 1 }, plan);
      } catch (error) {
        if (!(error instanceof RpartError) || error.code === 'ABORT_ERR' || error.code === 'STRICT') throw error;
      } finally {
        plan.free();
      }
    }
  } finally {
    scanner.free();
  }
}

/** For each field, its values at the top that are neither empty nor `--null` words. */
export async function topValues(table: Table, fields: readonly string[], sources: Source[]): Promise<string[][]> {
  const { heap, settings } = table.job;
  const values = fields.map((): string[] => []);
  if (fields.length === 0) return values;
  for await (const block of scanTop(table, table.parts(sources), [...textSteps(fields, true), ...KEY_ONLY])) {
    for (let row = block.rows; row < endOf(block); row += L.ROW_BYTES) {
      const key = heap.text(heap.get(row, L.ROW_KEY), heap.get(row, L.ROW_KEY_SIZE));
      const cells = textsOf(key);
      values.forEach((column, index) => void column.push(cells[index]?.trim() ?? ''));
    }
  }
  return values.map((column) => column.filter((value) => value !== '' && !settings.nulls.includes(value)));
}

/** The names that `NAME_STEPS` found, in order of first sight. */
export async function membersOf(heap: Heap, blocks: Blocks): Promise<string[]> {
  const names = new Set<string>();
  const shapes = new Set<string>();
  const last = new HeldKey(heap);
  try {
    for await (const block of blocks) {
      for (let row = block.rows; row < endOf(block); row += L.ROW_BYTES) {
        if (!last.advance(row)) continue;
        const list = keyOf(heap, row).toString();
        if (shapes.has(list)) continue;
        if (shapes.size < KNOWN_SHAPES) shapes.add(list);
        for (const name of JSON.parse(list) as string[]) names.add(name.toWellFormed());
      }
    }
    return [...names];
  } finally {
    last.free();
  }
}

export async function topJsonMembers(table: Table): Promise<string[]> {
  const sources = table.jsonSources;
  return sources.length > 0 ? membersOf(table.job.heap, scanTop(table, table.parts(sources), NAME_STEPS)) : [];
}

/** The columns that are known so far, and the JSON members at the top. */
export async function topMembers(table: Table): Promise<string[]> {
  return [...new Set([...table.shape.columns, ...(await topJsonMembers(table))])];
}
