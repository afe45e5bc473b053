// Row programs: what the scanner makes of each row, said in terms of fields and compiled for each input's layout.

import type { Heap } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/index.ts';
import { formatOf } from '../index.ts';
import type { JsonForm } from '../parquet/types.ts';
import { type Dialect, isSameSyntax, isSelfDescribing, isTyped, quoteCharOf } from '../schema.ts';

/** One of the kernel's `OP_` steps. */
export interface Step {
  op: number;
  field?: string;
  /** The field is the name of a JSON member at the top level. Otherwise a name with dots may also be a path. */
  isTopLevel?: boolean;
  flags?: number;
  argument?: number | string;
  /** Rewrites a cell when the kernel asks with one of the `ASK_` requests. Throws a `ValueError` for bad data. */
  normalise?(what: number, text: string): string;
  /** The notice, if any, for a value that the kernel reports with `ASK_DOUBT`. */
  doubtAbout?(text: string): string | undefined;
}

/** Says why a value is bad data. It is thrown for each bad row, so it has no stack trace to build. */
export class ValueError {
  readonly reason: string;

  constructor(reason: string) {
    this.reason = reason;
  }
}

/** A table's computed columns and its filter. A row that fails the filter is read, and emits nothing. */
export interface RowExpressions {
  /** The fields of the input that the expressions read. */
  readonly inputs: readonly string[];
  /** The computed fields, each once. Field i is cell `FIRST_COMPUTED - i`. */
  readonly outputs: readonly string[];
  /** Whether any row can be dropped. */
  readonly hasFilter: boolean;
  compile(heap: Heap, context: ExpressionContext): CompiledExpressions;
}

/** What one row program tells the expressions that it carries. */
export interface ExpressionContext {
  /** The cell of one of the inputs, and the cell to fall back on. */
  cellsOf(field: string): [number, number];
  /** Also true of Parquet. Neither has decimal commas. */
  writesJson: boolean;
  unfiltered: boolean;
}

/** Why a row is bad data. */
export interface ExpressionFault {
  reason: string;
  column?: string;
  value?: string;
}

/** Expressions in the heap, for one row program. */
export interface CompiledExpressions {
  readonly address: number;
  /** The least room that a scan must have for their values. */
  readonly frameBytes: number;
  /** Set when `run` refuses. */
  readonly fault: ExpressionFault | undefined;
  /** Runs an instruction that the kernel leaves to the host. Returns the address of its value, or 0 to refuse the row. */
  run(instruction: number, frame: number): number;
  /** A step's flags. A computed number has a known decimal mark, whatever a sample suggested. */
  flagsFor(step: { field?: string; flags?: number }): number;
  free(): void;
}

/** What the scanner looks out for in text that people and other programs wrote. */
export interface RowChecks {
  /** The cells of the header, if a row that repeats them is to be skipped. */
  header?: string[];
  /** Whether a row gets a notice if it has several lines, each as wide as the header. */
  strayQuotes: boolean;
}

/** How the rows of one input are laid out. */
export interface Layout {
  dialect: Dialect;
  /** The field of each cell of a row. JSON has none. */
  fields: string[];
  /** The fields whose values come from a file's path. */
  pathFields: string[];
  /** Whether the rows themselves are known to lack the path's fields. */
  keysDropped?: boolean;
  comment?: string;
  keepBlank: boolean;
  /** For rows that were decoded from typed columns: what each cell is to JSON, and then each value from the path. */
  cellForms?: JsonForm[];
  /** Absent for text that rpart itself made, which is trusted. */
  checks?: RowChecks;
  /** The table's computed columns and filter, which come before the steps of every program. */
  expressions?: RowExpressions;
  /** JSON members to look out for even if no step reads them, so that `hasSeen` can answer for them. */
  watchedFields?: ReadonlySet<string>;
}

export interface RowProgram {
  steps(layout: Layout): Step[];
  /** The dialect of the rows that the steps write. */
  target?: Dialect;
  escapeFormulas?: boolean;
  /** Cells are quoted only where they must be, however the input has them. */
  isCanonical?: boolean;
  /** Whether a typed target gets every string in quotes. By default, those of JSON input do. */
  quotesStrings?: boolean;
  /** A row with extra cells is bad data even under `--ragged`. */
  refusesLongRows?: boolean;
  /** Stands in for the job's `--null` words. */
  nulls?: readonly string[];
  /** Takes the rows that the layout's filter would drop too, as a sample should. */
  unfiltered?: boolean;
}

export interface ProgramSettings {
  maxRecord: number;
  nulls: readonly string[];
}

/** Escaping for JSON makes six bytes of one, and no key encoding makes more. */
const GROWTH = 6;
/** A ragged row's empty cell takes one byte, and a name of up to this many in JSON. */
const REST_GROWTH = 20;

const SYNTAXES = { csv: L.SYNTAX_CSV, ndjson: L.SYNTAX_NDJSON, json: L.SYNTAX_JSON };

const CELL_KINDS = { string: L.CELL_IS_STRING, token: L.CELL_IS_TOKEN, nested: L.CELL_IS_NESTED };

/** The steps that read nothing of a row but the field that they name. Any other may take the row whole. */
const FIELD_ONLY_OPS = new Set([
  ...[L.OP_LITERAL, L.OP_SEED, L.OP_PARTITION, L.OP_ORDINAL, L.OP_VALUE, L.OP_EMIT, L.OP_OPEN, L.OP_PUT, L.OP_CLOSE, L.OP_MARK],
  ...[L.OP_ASIDE, L.OP_GROUP, L.OP_SERIES, L.OP_EMIT_KEY, L.OP_COUNT, L.OP_PUT_RUN],
]);

/** The JSON members that a program wants. */
interface Member {
  name: string;
  children: Map<string, Member>;
  index: number;
  next: number;
}

function memberAt(root: Member, path: readonly string[]): Member {
  let member = root;
  for (const name of path) {
    const child = member.children.get(name) ?? { name, children: new Map(), index: 0, next: 0 };
    member.children.set(name, child);
    member = child;
  }
  return member;
}

function flatten(parent: Member, list: Member[]): Member[] {
  for (const member of parent.children.values()) {
    member.index = list.push(member) - 1;
    member.next = flatten(member, list).length;
  }
  return list;
}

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
  /** For each field of the input, its cell and the cell to fall back on. */
  readonly #cells = new Map<string, [number, number]>();
  #overhead = 0;
  #constants = 0;

  constructor(heap: Heap, program: RowProgram, layout: Layout, settings: ProgramSettings) {
    this.#heap = heap;
    this.layout = layout;
    this.steps = program.steps(layout);
    this.filters = layout.expressions?.hasFilter === true && !program.unfiltered;
    this.writesTyped = program.target !== undefined && isTyped(program.target);
    this.address = this.#allocate(L.PROGRAM_BYTES);
    const members = this.#findCells();
    // Rows may be far wider than their header before they are too wide to count.
    this.cellBytes = 4 * Math.max(1 << 16, 2 * layout.fields.length, 3 * members);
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

  /** Returns the number of JSON members. */
  #findCells(): number {
    const { dialect, fields, pathFields, keysDropped } = this.layout;
    const constant = (field: string): number =>
      pathFields.includes(field) ? L.FIRST_CONSTANT - pathFields.indexOf(field) : L.NO_CELL;
    const wanted = new Set([...this.steps.flatMap(({ field }) => field ?? []), ...(this.layout.expressions?.inputs ?? [])]);
    for (const field of this.layout.watchedFields ?? []) wanted.add(field);
    if (!isSelfDescribing(dialect)) {
      const indexes = new Map(fields.map((field, index) => [field, index]));
      for (const field of wanted) this.#cells.set(field, [indexes.get(field) ?? constant(field), L.NO_CELL]);
      return 0;
    }
    const root: Member = { name: '', children: new Map(), index: 0, next: 0 };
    const lookups = [...wanted].map((field) => {
      const dotted = field.includes('.') && !pathFields.includes(field);
      return { field, named: memberAt(root, [field]), nested: dotted ? memberAt(root, field.split('.')) : undefined };
    });
    const members = flatten(root, []);
    for (const { field, named, nested } of lookups) {
      const fromPath = keysDropped && pathFields.includes(field);
      this.#cells.set(field, fromPath ? [constant(field), L.NO_CELL] : [named.index, nested?.index ?? constant(field)]);
    }
    const table = this.#allocate(members.length * L.MEMBER_BYTES);
    this.#keepTexts(
      members.map(({ name }) => name),
      table + L.MEMBER_NAME,
      L.MEMBER_BYTES,
    );
    for (const { index, next } of members) this.#heap.set(table + index * L.MEMBER_BYTES, L.MEMBER_NEXT, next);
    this.#set(L.PROGRAM_MEMBERS, table);
    this.#set(L.PROGRAM_MEMBER_COUNT, members.length);
    return members.length;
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
    const growth = this.#growth();
    this.#set(L.PROGRAM_GROWTH, growth);
    this.#set(L.PROGRAM_OVERHEAD, this.#overhead * this.#copies() + growth * Buffer.byteLength(values.join('')));
  }

  /** The row of each series repeats the key. */
  #copies(): number {
    return 1 + this.steps.filter(({ op }) => op === L.OP_SERIES).length;
  }

  /** Different cells hold different bytes of a row, so what counts is how often one cell can be written. */
  #growth(): number {
    const uses = new Map<string, number>();
    let most = 1;
    let rest = 0;
    for (const { op, field } of this.steps) {
      if (op === L.OP_PUT_REST) rest = REST_GROWTH;
      if (field === undefined || op === L.OP_HASH) continue;
      const top = isSelfDescribing(this.layout.dialect) ? (field.split('.')[0] as string) : field;
      uses.set(top, (uses.get(top) ?? 0) + 1);
      most = Math.max(most, uses.get(top) ?? 0);
    }
    return GROWTH * most * this.#copies() + rest + 2;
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
