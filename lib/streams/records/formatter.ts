// Plain objects as rows of text.

import { stringify } from 'csv-stringify/sync';
import { quoted, RpartError, usage } from '../../errors.ts';
import { escapeFormula } from '../../formats/csv/formulas.ts';
import { OUTPUT_FORMATS, type OutputFormat } from '../../formats/index.ts';
import { type Dialect, isSelfDescribing, isTyped, type Schema, schemaOf, standardDialect } from '../../formats/schema.ts';
import { oneOf } from '../../runtime/checks.ts';
import { refusePromise } from '../../runtime/promises.ts';
import { type Fields, isObject } from './fields.ts';
import { cellText, jsonOfFields, jsonRecord } from './text.ts';

export interface FormatOptions {
  /** The default is NDJSON, or CSV if a delimiter is given. */
  format?: OutputFormat;
  /** The one character that separates the cells of CSV. */
  delimiter?: string;
  /** The fields to write, in this order. Any others are left out. */
  columns?: readonly string[];
  escapeFormulas?: boolean;
}

export const FORMAT_OPTION_NAMES = ['format', 'delimiter', 'columns', 'escapeFormulas'];

function safeText(value: unknown): string {
  return escapeFormula(cellText(value));
}

/** For Parquet, text is in quotes, and a null is an empty cell. Numbers, booleans and Dates stand bare. */
function typedCell(value: unknown, escapesFormulas: boolean): string {
  const isText = typeof value === 'string' || (isObject(value) && !(value instanceof Date));
  if (!isText) return cellText(value);
  return `"${(escapesFormulas ? safeText(value) : cellText(value)).replaceAll('"', '""')}"`;
}

function isBlank(cell: string): boolean {
  return /^[ \t]*$/.test(cell);
}

/** A delimiter means nothing to NDJSON or Parquet, as when it was meant for a reader that shares the options. */
function dialectOf({ format, delimiter: given }: FormatOptions): Dialect {
  const dialect = standardDialect(oneOf(format, OUTPUT_FORMATS, 'format') ?? (given === undefined ? 'ndjson' : 'csv'));
  if (given === undefined || isSelfDescribing(dialect) || isTyped(dialect)) return dialect;
  const delimiter = given === 'tab' || given === '\\t' ? '\t' : given;
  if (typeof delimiter !== 'string' || !/^[^"\r\n\p{Cs}]$/u.test(delimiter))
    throw usage(`delimiter takes one character that is no quote or line break, not ${quoted(String(given))}`);
  return { ...standardDialect(delimiter === '\t' ? 'tsv' : 'csv'), delimiter };
}

/** Throws for an object whose content is not in its fields, and would be lost. */
function checkRecord(record: Fields): void {
  refusePromise(record, 'written');
  if (!(record instanceof Map || record instanceof Set)) return;
  const advice = record instanceof Map ? 'make one with Object.fromEntries' : 'put it in a field';
  throw new RpartError('BAD_RECORD', `a record must be an object with fields, not a ${record.constructor.name}; ${advice}`);
}

export class RowFormatter {
  readonly dialect: Dialect;
  readonly isJson: boolean;
  /** Whether the rows are staged for Parquet, and so must keep the types of their cells. */
  readonly isTyped: boolean;
  /** Those given, or else every field so far, in order of first sight. */
  readonly columns: string[];
  readonly hasGivenColumns: boolean;
  readonly escapesFormulas: boolean;
  readonly #known = new Set<string>();
  readonly #needsQuotes: RegExp;

  constructor(options: FormatOptions) {
    const { columns, escapeFormulas = false } = options;
    if (columns !== undefined && (!Array.isArray(columns) || columns.length === 0))
      throw usage('columns takes an array of one or more names');
    this.dialect = dialectOf(options);
    this.isJson = isSelfDescribing(this.dialect);
    this.isTyped = isTyped(this.dialect);
    this.columns = [...(columns ?? [])];
    this.hasGivenColumns = columns !== undefined;
    this.escapesFormulas = escapeFormulas && !this.isJson;
    this.#needsQuotes = new RegExp(`["\r\n\\u{${(this.dialect.delimiter.codePointAt(0) ?? 0).toString(16)}}]`, 'u');
  }

  /** Whether a later record could still add a column. */
  get isOpen(): boolean {
    return !this.hasGivenColumns && !this.isJson;
  }

  /** Whether the kernel and `CellEncoder` would quote the same cells. They go by the text alone, and look for one byte. */
  get isPlainCsv(): boolean {
    return !this.isJson && !this.isTyped && this.dialect.delimiter < '\x80';
  }

  get schema(): Schema {
    const schema = schemaOf(this.dialect, this.isJson ? [] : [...this.columns]);
    if (this.isTyped) return { ...schema, jsonFields: new Set(schema.fields) };
    return this.escapesFormulas && schema.columns.length > 0 ? { ...schema, headerLine: this.#line(schema.columns) } : schema;
  }

  /** Adds the columns that are new, if columns can be added. */
  expect(names: readonly string[]): void {
    if (!this.isOpen) return;
    for (const name of names) {
      if (this.#known.has(name)) continue;
      this.#known.add(name);
      this.columns.push(name);
    }
  }

  /** The row, with no row end. In CSV it is as wide as the columns are by then. */
  format(record: Fields): string {
    checkRecord(record);
    if (this.isJson) return this.hasGivenColumns ? jsonOfFields(record, this.columns) : jsonRecord(record);
    this.expect(Object.keys(record));
    return this.#line(this.columns.map((name) => (Object.hasOwn(record, name) ? record[name] : null)));
  }

  #line(values: readonly unknown[]): string {
    const { delimiter } = this.dialect;
    if (this.isTyped) return values.map((value) => typedCell(value, this.escapesFormulas)).join(delimiter);
    const cells = values.map(this.escapesFormulas ? safeText : cellText);
    if (cells.some((cell) => this.#needsQuotes.test(cell)))
      return stringify([cells], { delimiter, eof: false, quoted_match: /[\r\n]/ });
    // A row of blank cells would be skipped when read, so its first cell is quoted.
    return cells.every(isBlank) ? [`"${cells[0] ?? ''}"`, ...cells.slice(1)].join(delimiter) : cells.join(delimiter);
  }
}
