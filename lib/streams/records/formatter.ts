// Plain objects as rows of text.

import { stringify } from 'csv-stringify/sync';
import { quoted, RpartError, usage } from '../../errors.ts';
import { escapeFormula } from '../../formats/csv/formulas.ts';
import { TEXT_FORMATS, type TextFormat } from '../../formats/index.ts';
import { type Dialect, isSelfDescribing, type Schema, schemaOf, standardDialect } from '../../formats/schema.ts';
import { oneOf } from '../../runtime/checks.ts';
import type { Fields } from './fields.ts';
import { cellText, jsonOf, jsonOfFields } from './text.ts';

export interface FormatOptions {
  /** The default is NDJSON. */
  format?: TextFormat;
  /** The fields to write, in this order. Any others are left out. */
  columns?: readonly string[];
  escapeFormulas?: boolean;
}

function safeText(value: unknown): string {
  return escapeFormula(cellText(value));
}

function isBlank(cell: string): boolean {
  return /^[ \t]*$/.test(cell);
}

export function isPlainObject(value: unknown): value is Fields {
  const prototype = typeof value === 'object' && value !== null ? Object.getPrototypeOf(value) : undefined;
  return prototype === Object.prototype || prototype === null;
}

/** Whether JSON.stringify, which is much the faster, writes every field as it is. */
function isFlat(record: Fields): boolean {
  for (const name in record) {
    const value = record[name];
    if (typeof value !== 'string' && typeof value !== 'boolean' && value !== null && !Number.isFinite(value)) return false;
  }
  return true;
}

function jsonRecord(record: Fields): string {
  const json = (isFlat(record) ? JSON.stringify(record) : jsonOf(record)) ?? '';
  if (json.startsWith('{')) return json;
  throw new RpartError('BAD_RECORD', `a record must be an object with fields, not ${quoted(json)}`);
}

export class RowFormatter {
  readonly dialect: Dialect;
  /** Those given, or else every field so far, in order of first sight. */
  readonly columns: string[];
  readonly #known: Set<string> | undefined;
  readonly #escapesFormulas: boolean;
  readonly #needsQuotes: RegExp;

  constructor({ format, columns, escapeFormulas = false }: FormatOptions) {
    if (columns !== undefined && (!Array.isArray(columns) || columns.length === 0))
      throw usage('columns takes an array of one or more names');
    this.dialect = standardDialect(oneOf(format, TEXT_FORMATS, 'format') ?? 'ndjson');
    this.columns = [...(columns ?? [])];
    this.#known = columns ? undefined : new Set();
    this.#escapesFormulas = escapeFormulas;
    this.#needsQuotes = new RegExp(`["\r\n${this.dialect.delimiter}]`);
  }

  /** Whether a later record could still add a column. */
  get isOpen(): boolean {
    return this.#known !== undefined && !isSelfDescribing(this.dialect);
  }

  get schema(): Schema {
    const schema = schemaOf(this.dialect, isSelfDescribing(this.dialect) ? [] : [...this.columns]);
    return this.#escapesFormulas && schema.columns.length > 0 ? { ...schema, headerLine: this.#line(schema.columns) } : schema;
  }

  /** Adds the columns that are new, unless the columns were given. */
  expect(names: readonly string[]): void {
    for (const name of names) {
      if (!this.#known || this.#known.has(name)) continue;
      this.#known.add(name);
      this.columns.push(name);
    }
  }

  /** The row, with no row end. In CSV it is as wide as the columns are by then. */
  format(record: Fields): string {
    if (isSelfDescribing(this.dialect)) return this.#known ? jsonRecord(record) : jsonOfFields(record, this.columns);
    this.expect(Object.keys(record));
    return this.#line(this.columns.map((name) => (Object.hasOwn(record, name) ? record[name] : null)));
  }

  /** A CSV row with no quotes, which is right unless it is blank or a cell needs them. Only for a record of just the columns. */
  unquoted(record: Fields): string | undefined {
    if (isSelfDescribing(this.dialect) || this.#escapesFormulas) return undefined;
    let line = '';
    let count = 0;
    for (const name in record) {
      // biome-ignore lint/suspicious/noPrototypeBuiltins: V8 answers this form for free inside for-in
      if (name !== this.columns[count] || !Object.prototype.hasOwnProperty.call(record, name)) return undefined;
      line = count++ === 0 ? cellText(record[name]) : line + this.dialect.delimiter + cellText(record[name]);
    }
    return count === this.columns.length ? line : undefined;
  }

  #line(values: readonly unknown[]): string {
    const { delimiter } = this.dialect;
    const cells = values.map(this.#escapesFormulas ? safeText : cellText);
    if (cells.some((cell) => this.#needsQuotes.test(cell)))
      return stringify([cells], { delimiter, eof: false, quoted_match: /[\r\n]/ });
    // A row of blank cells would be skipped when read, so its first cell is quoted.
    return cells.every(isBlank) ? [`"${cells[0] ?? ''}"`, ...cells.slice(1)].join(delimiter) : cells.join(delimiter);
  }
}
