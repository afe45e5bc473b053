// Writes a row program into the heap, in the layout that the kernel runs.

import type { Heap } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/index.ts';
import { formatOf } from '../index.ts';
import type { JsonForm } from '../parquet/types.ts';
import { type Dialect, isSameSyntax, isSelfDescribing, isTyped, quoteCharOf } from '../schema.ts';
import { type CellMap, findCells, type Member } from './cells.ts';
import { copiesOf, growthOf } from './growth.ts';
import type { CompiledExpressions, Layout, ProgramSettings, RowProgram, Step } from './row-program.ts';

const SYNTAXES = { csv: L.SYNTAX_CSV, ndjson: L.SYNTAX_NDJSON, json: L.SYNTAX_JSON };

const CELL_KINDS = { string: L.CELL_IS_STRING, token: L.CELL_IS_TOKEN, nested: L.CELL_IS_NESTED };

/** The steps that read nothing of a row but the field that they name. Any other may take the row whole. */
const FIELD_ONLY_OPS = new Set([
  ...[L.OP_LITERAL, L.OP_SEED, L.OP_PARTITION, L.OP_ORDINAL, L.OP_VALUE, L.OP_EMIT, L.OP_OPEN, L.OP_PUT, L.OP_CLOSE, L.OP_MARK],
  ...[L.OP_ASIDE, L.OP_GROUP, L.OP_SERIES, L.OP_EMIT_KEY, L.OP_COUNT, L.OP_PUT_RUN],
]);

function targetOptions({ target, escapeFormulas, isCanonical, quotesStrings }: RowProgram, source: Dialect): number {
  if (!target) return 0;
  if (isSelfDescribing(target)) return L.WRITE_JSON;
  return (
    (isSameSyntax(source, target) && !isCanonical ? L.WRITE_VERBATIM : 0) |
    (target.quote ? quoteCharOf(target).charCodeAt(0) << L.WRITE_QUOTE_SHIFT : L.WRITE_UNQUOTED) |
    (target.spaced ? L.WRITE_SPACED : 0) |
    (target.escape === null ? 0 : L.WRITE_BACKSLASH | (target.escape.charCodeAt(0) << L.WRITE_ESCAPE_SHIFT)) |
    (isTyped(target) ? L.WRITE_TYPED : 0) |
    ((quotesStrings ?? isSelfDescribing(source)) ? L.WRITE_QUOTED_STRINGS : 0) |
    (escapeFormulas ? L.WRITE_SAFE_FORMULAS : 0)
  );
}

/** A program in the heap, for one layout. */
export class CompiledProgram {
  readonly address: number;
  readonly layout: Layout;
  readonly steps: Step[];
  /** How many bytes the scanner needs for the cells of a row. */
  readonly cellBytes: number;
  readonly expressions: CompiledExpressions | undefined;
  /** Whether it drops the rows that fail the layout's filter. */
  readonly filters: boolean;
  readonly writesTyped: boolean;
  readonly #heap: Heap;
  readonly #allocations: number[] = [];
  readonly #cells: CellMap['ofField'];
  #overhead = 0;
  #constants = 0;

  constructor(heap: Heap, program: RowProgram, layout: Layout, settings: ProgramSettings) {
    this.#heap = heap;
    this.layout = layout;
    this.steps = program.steps(layout);
    this.filters = layout.expressions?.hasFilter === true && !program.unfiltered;
    this.writesTyped = program.target !== undefined && isTyped(program.target);
    this.address = this.#allocate(L.PROGRAM_BYTES);
    const { ofField, members } = findCells(layout, this.steps);
    this.#cells = ofField;
    if (isSelfDescribing(layout.dialect)) this.#writeMembers(members);
    // Rows may be far wider than their header before they are too wide to count.
    this.cellBytes = 4 * Math.max(1 << 16, 2 * layout.fields.length, 3 * members.length);
    this.#writeSyntax(program, settings);
    if (layout.cellForms) this.#writeCellKinds(layout.cellForms);
    this.expressions = layout.expressions?.compile(heap, {
      cellsOf: (field) => this.#cells.get(field) as [number, number],
      writesJson: isSelfDescribing(program.target ?? layout.dialect) || this.writesTyped,
      unfiltered: program.unfiltered === true,
    });
    this.#set(L.PROGRAM_EXPRESSIONS, this.expressions?.address ?? 0);
    this.#writeSteps(Buffer.byteLength(program.target?.delimiter ?? ''));
    this.setConstants([]);
  }

  #allocate(size: number): number {
    const address = this.#heap.allocateZeroed(size);
    this.#allocations.push(address);
    return address;
  }

  #set(offset: number, value: number): void {
    this.#heap.set(this.address, offset, value);
  }

  /** Copies texts to one allocation, and stores each one's address and size at its place. */
  #storeTexts(texts: readonly string[], placeOf: (index: number) => number): number {
    const start = this.#heap.allocate(texts.reduce((size, text) => size + Buffer.byteLength(text), 0));
    let at = start;
    texts.forEach((text, index) => {
      const size = text === '' ? 0 : this.#heap.bytes.write(text, at, Buffer.byteLength(text));
      this.#heap.set(placeOf(index), 0, at);
      this.#heap.set(placeOf(index), 4, size);
      at += size;
    });
    return start;
  }

  #keepTexts(texts: readonly string[], first: number, stride: number): void {
    this.#allocations.push(this.#storeTexts(texts, (index) => first + index * stride));
  }

  #writeMembers(members: readonly Member[]): void {
    const table = this.#allocate(members.length * L.MEMBER_BYTES);
    const names = members.map(({ name }) => name);
    this.#keepTexts(names, table + L.MEMBER_NAME, L.MEMBER_BYTES);
    for (const { index, next } of members) this.#heap.set(table + index * L.MEMBER_BYTES, L.MEMBER_NEXT, next);
    this.#set(L.PROGRAM_MEMBERS, table);
    this.#set(L.PROGRAM_MEMBER_COUNT, members.length);
  }

  #writeSyntax(program: RowProgram, settings: ProgramSettings): void {
    const { nulls = settings.nulls } = program;
    const { dialect, fields, pathFields, comment, keepBlank, checks } = this.layout;
    this.#set(L.PROGRAM_SYNTAX, SYNTAXES[formatOf(dialect).syntax]);
    this.#keepTexts([dialect.delimiter], this.address + L.PROGRAM_DELIMITER, 0);
    this.#keepTexts([comment ?? ''], this.address + L.PROGRAM_COMMENT, 0);
    this.#keepTexts([program.target?.delimiter ?? ''], this.address + L.PROGRAM_TARGET_DELIMITER, 0);
    this.#set(L.PROGRAM_QUOTE, dialect.quote ? quoteCharOf(dialect).charCodeAt(0) : L.NO_BYTE);
    this.#set(L.PROGRAM_ESCAPE, dialect.escape?.charCodeAt(0) ?? L.NO_BYTE);
    this.addOption((dialect.spaced ? L.READ_SPACED : 0) | (dialect.ragged ? L.READ_RAGGED : 0));
    this.addOption((keepBlank ? L.READ_BLANK : 0) | (program.refusesLongRows ? L.READ_NO_LONG_ROWS : 0));
    this.#set(L.PROGRAM_WIDTH, fields.length);
    this.#set(L.PROGRAM_MAX_RECORD, settings.maxRecord);
    this.#set(L.PROGRAM_TARGET_OPTIONS, targetOptions(program, dialect));
    this.#set(L.PROGRAM_CONSTANTS, this.#allocate(pathFields.length * 8));
    this.#writeList(nulls, L.PROGRAM_NULLS, L.PROGRAM_NULL_COUNT);
    this.#writeList(checks?.header ?? [], L.PROGRAM_HEADER, L.PROGRAM_HEADER_COUNT);
    this.addOption(checks?.strayQuotes ? L.READ_WATCH_QUOTES : 0);
  }

  /** A cell's number is its index into the table, which for a constant is negative. */
  #writeCellKinds(forms: readonly JsonForm[]): void {
    const constants = this.layout.pathFields.length;
    const cells = forms.length - constants;
    const before = constants - L.FIRST_CONSTANT;
    const table = this.#allocate(before + cells) + before;
    forms.forEach((form, index) => {
      this.#heap.bytes[table + (index < cells ? index : L.FIRST_CONSTANT - (index - cells))] = CELL_KINDS[form];
    });
    this.#set(L.PROGRAM_CELL_KINDS, table);
  }

  /** Stores texts as pairs of address and size, and puts the address and the length of that list in the program. */
  #writeList(texts: readonly string[], listOffset: number, countOffset: number): void {
    const list = this.#allocate(texts.length * 8);
    this.#set(listOffset, list);
    this.#set(countOffset, texts.length);
    this.#keepTexts(texts, list, 8);
  }

  /** A computed field hides the input's, except from the steps that edit a copy of a JSON record. */
  #cellsOf({ op, field, isTopLevel, flags = 0 }: Step): [number, number] {
    if (field === undefined) return [L.NO_CELL, L.NO_CELL];
    const cells = this.#cells.get(field) as [number, number];
    const hasNestedFallback = cells[1] >= 0;
    const output = this.layout.expressions?.outputs.indexOf(field) ?? -1;
    if (output < 0) return isTopLevel && hasNestedFallback ? [cells[0], L.NO_CELL] : cells;
    const computed = L.FIRST_COMPUTED - output;
    return op === L.OP_CUT || flags & L.FLAG_IF_MISSING ? [cells[0], computed] : [computed, L.NO_CELL];
  }

  #writeSteps(delimiterSize: number): void {
    const heap = this.#heap;
    const table = this.#allocate(this.steps.length * L.STEP_BYTES);
    const { dialect } = this.layout;
    const hasOddQuoting = (dialect.escape ?? '\\') !== '\\' || dialect.quoteChar !== undefined;
    const texts = this.steps.map(({ argument }) => (typeof argument === 'string' ? argument : ''));
    this.#keepTexts(texts, table + L.STEP_ARGUMENT, L.STEP_BYTES);
    this.steps.forEach((source, index) => {
      const { op, argument } = source;
      const flags = this.expressions?.flagsFor(source) ?? source.flags ?? 0;
      const step = table + index * L.STEP_BYTES;
      const [cell, fallback] = this.#cellsOf(source);
      heap.set(step, L.STEP_OP, op);
      heap.set(step, L.STEP_CELL, cell);
      heap.set(step, L.STEP_FALLBACK, fallback);
      heap.set(step, L.STEP_FLAGS, flags & L.FLAG_NULLS || hasOddQuoting ? flags | L.FLAG_NO_SHORTCUT : flags);
      if (typeof argument === 'number') heap.set(step, L.STEP_ARGUMENT, argument);
      this.#overhead += heap.get(step, L.STEP_ARGUMENT_SIZE) + delimiterSize + L.SLACK;
    });
    this.#overhead += this.layout.fields.length * Buffer.byteLength(this.layout.dialect.delimiter) + 4 * L.SLACK;
    this.#set(L.PROGRAM_STEPS, table);
    this.#set(L.PROGRAM_STEP_COUNT, this.steps.length);
  }

  /** Gives the path's values to the rows scanned from now on. No scan may be running. */
  setConstants(values: readonly string[]): void {
    const table = this.#heap.get(this.address, L.PROGRAM_CONSTANTS);
    this.#heap.free(this.#constants);
    this.#constants = this.#storeTexts(values, (index) => table + index * 8);
    const growth = growthOf(this.steps, this.layout.dialect);
    this.#set(L.PROGRAM_GROWTH, growth);
    this.#set(L.PROGRAM_OVERHEAD, this.#overhead * copiesOf(this.steps) + growth * Buffer.byteLength(values.join('')));
  }

  /** The indexes of the cells of a table's rows that it reads, or undefined if it may take a row whole. */
  cellsRead(): number[] | undefined {
    if (this.steps.some(({ op, field }) => field === undefined && !FIELD_ONLY_OPS.has(op))) return undefined;
    return [...this.#cells.values()].flatMap(([cell]) => (cell >= 0 ? [cell] : []));
  }

  addOption(option: number): void {
    this.#set(L.PROGRAM_OPTIONS, this.#heap.get(this.address, L.PROGRAM_OPTIONS) | option);
  }

  hasOption(option: number): boolean {
    return (this.#heap.get(this.address, L.PROGRAM_OPTIONS) & option) !== 0;
  }

  stepAt(address: number): Step {
    return this.steps[(address - this.#heap.get(this.address, L.PROGRAM_STEPS)) / L.STEP_BYTES] as Step;
  }

  /** Whether any row so far has had the field. */
  hasSeen(field: string): boolean {
    const { expressions } = this.layout;
    if (expressions?.outputs.includes(field) && !expressions.inputs.includes(field)) return true;
    const members = this.#heap.get(this.address, L.PROGRAM_MEMBERS);
    const seen = (cell: number): boolean =>
      cell >= 0 && isSelfDescribing(this.layout.dialect)
        ? this.#heap.get(members + cell * L.MEMBER_BYTES, L.MEMBER_SEEN) !== 0
        : cell !== L.NO_CELL;
    return this.#cells.get(field)?.some(seen) ?? false;
  }

  free(): void {
    this.#heap.free(...this.#allocations.splice(0), this.#constants);
    this.#constants = 0;
    this.expressions?.free();
  }
}
