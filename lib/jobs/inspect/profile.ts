// What the first rows of a table show of its columns.
import { isSelfDescribing, type Schema } from '../../formats/schema.ts';
import type { ReadSettings } from '../../formats/settings.ts';
import { isoDate } from '../../keys/dates.ts';
import { type Mark, markShownBy, plainNumber } from '../../keys/numbers.ts';
import { MB } from '../../sizes.ts';
import { type NamedCells, textOfToken } from '../../tables/write/cells.ts';
import type { ColumnFindings, SampledType } from './findings.ts';

type FilledType = Exclude<SampledType, 'empty'>;

/** The sample ends with whichever of these comes first. */
const SAMPLE_ROWS = 10_000;
const SAMPLE_TEXT = 2 * MB;
const EXAMPLES = 3;
/** A longer value is text, and is cut short as an example. */
const LONGEST_VALUE = 80;

/** A column of two types has the second, if they are one of these pairs, and else is text. */
const WIDENINGS: [FilledType, FilledType][] = [
  ['int', 'decimal'],
  ['date', 'timestamp'],
];

function commonType(a: FilledType, b: FilledType): FilledType {
  if (a === b) return a;
  return WIDENINGS.find((pair) => pair.includes(a) && pair.includes(b))?.[1] ?? 'text';
}

function typeOfTime(text: string): FilledType {
  const isDate = /\d/.test(text) && (['date', 'dmy', 'mdy'] as const).some((type) => isoDate(text, type));
  if (!isDate) return 'text';
  return /\d:\d\d|\dT\d/.test(text) ? 'timestamp' : 'date';
}

function typeOfCell(text: string, mark: Mark): FilledType {
  if (/^(true|false)$/i.test(text)) return 'bool';
  if (plainNumber(text, mark) === undefined) return typeOfTime(text);
  // A code such as a postal one would lose its zeros as a number.
  if (/^[-+]?0\d/.test(text)) return 'text';
  return text.includes(mark) || /e/i.test(text) ? 'decimal' : 'int';
}

function typeOfToken(token: string): FilledType {
  if (token.startsWith('{')) return 'object';
  if (token.startsWith('[')) return 'array';
  return token.startsWith('"') ? typeOfTime(textOfToken(token)) : typeOfCell(token, '.');
}

function exampleOf(text: string): string {
  return text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE).toWellFormed()}...` : text;
}

export class Profile {
  rows = 0;
  readonly #settings: ReadSettings;
  readonly #isJson: boolean;
  /** Each field's values, less the empty ones. */
  readonly #values: Map<string, string[]>;
  #size = 0;

  constructor({ dialect, fields }: Schema, settings: ReadSettings) {
    this.#settings = settings;
    this.#isJson = isSelfDescribing(dialect);
    this.#values = new Map(fields.map((field) => [field, []]));
  }

  get isFull(): boolean {
    return this.rows >= SAMPLE_ROWS || this.#size >= SAMPLE_TEXT;
  }

  #textOf(value: string): string {
    return this.#isJson ? textOfToken(value) : value;
  }

  add(cells: NamedCells): void {
    this.rows++;
    for (const [field, cell] of new Map(cells)) {
      const values = this.#values.get(field) ?? [];
      const text = this.#textOf(cell).trim();
      if (text !== '' && !this.#settings.nulls.includes(text)) values.push(cell.trim());
      this.#values.set(field, values);
      this.#size += field.length + cell.length;
    }
  }

  /** The first mark that a column's values show is its own, as it is for the jobs. */
  #markOf(values: readonly string[]): Mark | undefined {
    if (this.#isJson) return undefined;
    return (
      this.#settings.decimal ?? markShownBy(values.find((value) => value.length <= LONGEST_VALUE && markShownBy(value)) ?? '')
    );
  }

  #typeOf(values: readonly string[]): SampledType {
    const mark = this.#markOf(values) ?? '.';
    let type: FilledType | undefined;
    for (const value of new Set(values)) {
      const isLongText = value.length > LONGEST_VALUE && !(this.#isJson && /^[[{]/.test(value));
      if (isLongText || type === 'text') return 'text';
      const own = this.#isJson ? typeOfToken(value) : typeOfCell(value, mark);
      type = commonType(type ?? own, own);
    }
    return type ?? 'empty';
  }

  /** The columns, and the decimal mark of the first column of decimals that shows one. */
  findings(): { columns: ColumnFindings[]; decimal: Mark | null } {
    const columns = Array.from(this.#values, ([name, values]) => ({
      name,
      type: this.#typeOf(values),
      empty: this.rows - values.length,
      examples: [...new Set(values)].slice(0, EXAMPLES).map((value) => exampleOf(this.#textOf(value))),
    }));
    const marks = columns.map(({ name, type }) => (type === 'decimal' ? this.#markOf(this.#values.get(name) ?? []) : undefined));
    return { columns, decimal: this.#settings.decimal ?? marks.find(Boolean) ?? null };
  }
}
