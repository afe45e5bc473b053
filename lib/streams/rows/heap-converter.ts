// Gives lines the very text that a formatter would give their objects.
import { standardDialect } from '../../formats/schema.ts';
import { type Block, type Blocks, valueAt, valueSize } from '../../kernel/blocks.ts';
import { Region } from '../../kernel/heap.ts';
import { JSON_CHECK_BYTES } from '../../kernel/layout/lines.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import type { RowFormatter } from '../records/formatter.ts';
import { jsonRecord } from '../records/text.ts';
import { rowAt, setValue } from './heap-rows.ts';
import type { Lines } from './lines.ts';
import { Rescanner } from './rescanner.ts';
import { isAllText, type Shape } from './shape.ts';

const CANONICAL_CSV = standardDialect('csv');

/** Whether a `LineConverter` can take lines of this shape. */
export function canConvert(shape: Shape, formatter: RowFormatter): boolean {
  if (shape.syntax === 'json') return formatter.isJson && !formatter.hasGivenColumns;
  return formatter.isJson ? isAllText(shape) : formatter.isPlainCsv;
}

export class LineConverter {
  readonly #formatter: RowFormatter;
  readonly #rescanner: Rescanner;
  readonly #texts: Region;

  constructor(workspace: Workspace, formatter: RowFormatter) {
    this.#formatter = formatter;
    this.#rescanner = new Rescanner(workspace, formatter.escapesFormulas);
    this.#texts = new Region(workspace.heap);
  }

  /** A row for each line, in order. Of a CSV line only `fields` are written, which the formatter must have been told to expect. */
  convert(lines: Lines, fields: readonly string[]): Blocks {
    const { block, shape } = lines;
    if (shape.syntax === 'json') return [this.#respell(lines)];
    const { dialect, columns, isJson, hasGivenColumns } = this.#formatter;
    // A field that is left out is renamed, so that it stays out even if it is among the columns.
    const kept = new Set(fields);
    const known = shape.fields.map((field) => (kept.has(field) ? field : `\0${field}`));
    const written = isJson && !hasGivenColumns ? fields : columns;
    return this.#rescanner.rewrite(block, { dialect: CANONICAL_CSV, fields: known }, { dialect, fields: written });
  }

  /** Replaces each line that its object would be written differently from. */
  #respell(lines: Lines): Block {
    const { heap, block } = lines;
    const scratch = this.#texts.ensure(JSON_CHECK_BYTES);
    const changes: { row: number; text: string }[] = [];
    for (let index = 0; index < block.count; index++) {
      const row = rowAt(block, index);
      if (heap.kernel.isCanonicalJson(valueAt(heap, row), valueSize(heap, row), scratch)) continue;
      changes.push({ row, text: jsonRecord(lines.record(index)) });
    }
    let at = this.#texts.ensure(changes.reduce((size, { text }) => size + 3 * text.length, 0));
    for (const { row, text } of changes) {
      const size = heap.bytes.write(text, at, 3 * text.length);
      setValue(heap, row, at, size);
      at += size;
    }
    return block;
  }
}
