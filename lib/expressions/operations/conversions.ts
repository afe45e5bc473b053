// How cells and texts are read as values of the other types, and how those are printed.
import { ValueError } from '../../formats/scan/row-program.ts';
import * as X from '../../kernel/layout/expression.ts';
import { markOf, plainNumber, requireNumber } from '../../keys/numbers.ts';
import { type InferredColumn, normaliseValue } from '../../keys/steps.ts';
import { amountOf } from '../../keys/units.ts';
import { compareDecimals, type Decimal, isInRange, parseDecimal } from '../values/decimal.ts';
import { parseTime, type Time } from '../values/time.ts';
import { Cell, compareTexts, type TextValue, type Type } from '../values/value.ts';
import type { Operation } from './operation.ts';

/** The job's options that bear on reading a cell. */
export interface ReadingRules {
  nulls: readonly string[];
  decimal?: '.' | ',';
}

const TRUTHS = new Map([
  ...['true', 't', 'yes', 'y', '1'].map((word) => [word, true] as const),
  ...['false', 'f', 'no', 'n', '0'].map((word) => [word, false] as const),
]);

/** How the numbers of a column that no sample has shown are spelled. */
export function numberColumn(column: string, decimal?: '.' | ','): InferredColumn {
  return { column, type: 'num', descending: false, decimal: decimal ?? '.', isMarkKnown: decimal !== undefined };
}

const JSON_NUMBERS = numberColumn('', '.');

function isAsciiSpace(code: number): boolean {
  return code === 32 || (code >= 9 && code <= 13);
}

function trimAscii(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && isAsciiSpace(text.charCodeAt(start))) start++;
  while (start < end && isAsciiSpace(text.charCodeAt(end - 1))) end--;
  return text.slice(start, end);
}

/** Reads cells under one job's rules. */
export class CellReader {
  readonly nulls: readonly string[];
  /** Stands for the column of a computed text. */
  readonly textColumn: InferredColumn;
  readonly toNumber: Operation;
  readonly toTime: Operation;
  readonly toBoolean: Operation;

  constructor({ nulls, decimal }: ReadingRules) {
    this.nulls = nulls;
    this.textColumn = numberColumn('', decimal);
    const reading = (result: Type, opcode: number, run: (text: TextValue) => Decimal | Time | boolean | null): Operation => ({
      parameters: ['cell'],
      result,
      opcode,
      run,
    });
    this.toNumber = reading('number', X.READ_NUMBER, (text) => this.#number(text));
    this.toTime = reading('time', X.READ_TIME, (text) => this.#unlessBlank(text, parseTime));
    this.toBoolean = reading('boolean', X.READ_BOOLEAN, (text) => this.#unlessBlank(text, parseBoolean));
  }

  /** An empty cell and a `--null` word are null. */
  cell(text: string, column: InferredColumn, isToken = false): Cell | null {
    const isNull = text === '' || (this.nulls.length > 0 && this.nulls.includes(trimAscii(text)));
    return isNull ? null : new Cell(text, column, isToken);
  }

  /** Orders two cells by value if both are numbers, and else as text. Amounts in two currencies are text. */
  compare(a: TextValue, b: TextValue): number {
    const order = compareTexts(String(a), String(b));
    const left = order === 0 ? undefined : this.#amount(a);
    const right = left && this.#amount(b);
    if (!left || !right || (left.unit !== right.unit && left.unit && right.unit)) return order;
    return compareDecimals(left.read(), right.read());
  }

  #columnOf(text: TextValue): InferredColumn {
    if (typeof text === 'string') return this.textColumn;
    return text.isToken ? JSON_NUMBERS : text.column;
  }

  /** Undefined if the text is no number. An id such as `12e4567` is too large to be one. `read` refuses a doubtful one. */
  #amount(text: TextValue): { unit: string; read(): Decimal } | undefined {
    const { decimal, isMarkKnown = false } = this.#columnOf(text);
    const trimmed = String(text).trim();
    const { number, unit } = amountOf(trimmed) ?? { number: trimmed, unit: '' };
    const plain = plainNumber(number, markOf(decimal));
    if (plain === undefined || !isInRange(plain)) return undefined;
    return { unit, read: () => parseDecimal(requireNumber(number, decimal, isMarkKnown)) };
  }

  #number(text: TextValue): Decimal | null {
    const plain = normaliseValue(String(text), this.#columnOf(text), { exact: false, nulls: this.nulls });
    return plain === '' ? null : parseDecimal(plain);
  }

  #unlessBlank<T>(text: TextValue, parse: (text: string) => T): T | null {
    const trimmed = String(text).trim();
    return trimmed === '' || this.nulls.includes(trimmed) ? null : parse(trimmed);
  }
}

function parseBoolean(text: string): boolean {
  const truth = TRUTHS.get(text.toLowerCase());
  if (truth === undefined) throw new ValueError('is neither true nor false; if it means "no value", name it with --null');
  return truth;
}

function printing(type: Type, opcode: number, run: (value: never) => string = String): Operation {
  return { parameters: [type], result: 'text', opcode, run };
}

export const TO_TEXT: Partial<Record<Type, Operation>> = {
  number: printing('number', X.PRINT_NUMBER),
  boolean: printing('boolean', X.PRINT_BOOLEAN),
  time: printing('time', X.PRINT_TIME),
  date: printing('date', X.PRINT_DATE, (date: Time) => String(date).slice(0, 10)),
};

/** A computed column is read as a cell is, so an empty text in it is null. */
export const NULL_IF_EMPTY: Operation = {
  parameters: ['cell'],
  result: 'text',
  opcode: X.NULL_IF_EMPTY,
  run: (text: TextValue) => (text === '' ? null : text),
};
