// An ORDER, such as `class,score:desc`, over the values of entries. It gives the bytes that the command gives.
import { quoted, RpartError } from '../../errors.ts';
import { ValueError } from '../../formats/scan/row-program.ts';
import { type Columns, parseOrder } from '../../keys/columns.ts';
import type { KeyEncoder } from '../../keys/encoder.ts';
import { markShownBy, plainNumber } from '../../keys/numbers.ts';
import { type InferredColumn, type KeyRules, normaliseValue, orderFlags } from '../../keys/steps.ts';
import { ColumnUnit } from '../../keys/units.ts';
import { refusePromise } from '../../runtime/promises.ts';
import type { Entry } from '../entry.ts';
import { hasColumn, RecordColumn } from '../records/columns.ts';
import { isObject } from '../records/fields.ts';
import { ABSENT, cellText } from '../records/text.ts';
import type { CellIndex } from '../rows/heap-cells.ts';
import type { Lines } from '../rows/lines.ts';
import { isAllText } from '../rows/shape.ts';

const RULES: KeyRules = { exact: false, nulls: [] };
/** How much of the input may settle a decimal mark. A file's first 64 KiB hold about this many rows. */
const SAMPLE_ENTRIES = 1000;

/** A value that has no fields is the column `value`, as when it is written. */
function recordOf({ value }: Entry): object {
  return isObject(value) && !(value instanceof Date) ? value : { value };
}

/** One column of the order. */
class SortColumn {
  readonly column: RecordColumn;
  order: InferredColumn;
  /** Whether a cell so far, such as `1,250`, would read differently under the other decimal mark. */
  isInDoubt = false;

  constructor(order: InferredColumn) {
    this.column = new RecordColumn(order.column);
    this.order = order;
  }

  /** A column that the value lacks may be one of the key's. */
  cellOf(entry: Entry): unknown {
    const { column } = this;
    const { key, keyColumns = [] } = entry;
    const index = keyColumns.indexOf(column.name);
    const record = recordOf(entry);
    if (index < 0 || Object.hasOwn(record, column.name)) return column.read(record);
    return column.read({ [column.name]: keyColumns.length > 1 && Array.isArray(key) ? key[index] : key });
  }

  /** As in a job, the first cell that shows a decimal mark gives the column's. */
  observe(entry: Entry): void {
    const cell = this.order.isMarkKnown ? ABSENT : this.cellOf(entry);
    if (typeof cell !== 'string') return;
    const decimal = markShownBy(cell.trim());
    if (decimal) this.order = { ...this.order, decimal, isMarkKnown: true };
    this.isInDoubt = !decimal && (this.isInDoubt || plainNumber(cell.trim(), ',') !== plainNumber(cell.trim(), '.'));
  }

  append(encoder: KeyEncoder, cell: unknown): void {
    refusePromise(cell, 'compared');
    const text = cellText(cell);
    if (this.#needsUnit && /[1-9]/.test(text)) this.order = { ...this.order, unit: new ColumnUnit([text.trim()]) };
    // A JavaScript number has a dot, whatever the column's text has.
    const order: InferredColumn =
      typeof cell === 'number' && this.order.decimal === ',' ? { ...this.order, decimal: '.' } : this.order;
    encoder.order(this.#normalise(text, order), orderFlags(order));
  }

  /** Returns what appends a row's cell. The kernel reads a plain one where it lies, as it does for a job. */
  appenderOf(cells: CellIndex): (encoder: KeyEncoder, index: number) => void {
    const flags = orderFlags(this.order);
    const readsPlainly = this.order.type !== 'num' || this.order.decimal === '.';
    return (encoder, index) => {
      const isPlain = readsPlainly && cells.isPlain(index) && !this.#needsUnit;
      if (!(isPlain && encoder.tryOrder(cells.at(index), cells.size(index), flags))) this.append(encoder, cells.text(index));
    };
  }

  /** The first number that is not zero decides which currency or percent sign a column has. */
  get #needsUnit(): boolean {
    return this.order.type === 'num' && this.order.unit === undefined;
  }

  #normalise(text: string, order: InferredColumn): string {
    try {
      return normaliseValue(text, order, RULES);
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      const { name } = this.column;
      // The advice after the semicolon names flags of the command.
      const reason = error.reason.replace(/;[^;]*--.*/, '');
      throw new RpartError('BAD_VALUE', `${quoted(text)} in column ${quoted(name)} ${reason}`, { column: name, value: text });
    }
  }
}

export class ColumnOrder {
  readonly #order: Columns;
  readonly #descending: boolean;
  #terms: SortColumn[] = [];
  #seen = 0;
  /** The entries at the top, while a decimal mark is in doubt. */
  readonly #waiting: Entry[] = [];

  /** `descending` turns each column round. */
  constructor(order: Columns, descending: boolean) {
    parseOrder(order, 'by', () => false);
    this.#order = order;
    this.#descending = descending;
  }

  /** Takes some entries, and returns those that can be given to `append` by now. */
  admit(entries: Entry[]): Entry[] {
    if (this.#seen >= SAMPLE_ENTRIES && this.#waiting.length === 0) return entries;
    for (const entry of entries) if (this.#seen++ < SAMPLE_ENTRIES) this.#observe(entry);
    this.#waiting.push(...entries);
    return this.#isInDoubt(this.#seen) ? [] : this.rest();
  }

  /** The entries that `admit` has held back. */
  rest(): Entry[] {
    return this.#waiting.splice(0);
  }

  append(encoder: KeyEncoder, entry: Entry): void {
    for (const term of this.#terms) term.append(encoder, term.cellOf(entry));
  }

  /** Returns what appends the bytes of each of some lines, or undefined if they must go through `admit` as entries. */
  admitLines(lines: Lines): ((encoder: KeyEncoder, index: number) => void) | undefined {
    if (this.#waiting.length > 0) return undefined;
    const first = lines.record(0);
    const terms = this.#termsFor(first);
    const columns = lines.columns(terms.map(({ column }) => column.fieldIn(lines, first)));
    if (!columns) return undefined;
    const seen = this.#seen + lines.block.count;
    const sampled = Math.min(seen, SAMPLE_ENTRIES) - this.#seen;
    for (let index = 0; index < sampled && terms.some(({ order }) => !order.isMarkKnown); index++)
      this.#observe({ key: null, value: lines.record(index) });
    // In text, a number cannot be told from a string.
    const needsTypes = !isAllText(lines.shape) && terms.some(({ order }) => order.decimal === ',');
    if (needsTypes || this.#isInDoubt(seen)) return undefined;
    this.#seen = seen;
    const appenders = terms.map((term, index) => term.appenderOf(columns[index] as CellIndex));
    if (appenders.length === 1) return appenders[0];
    return (encoder, index) => {
      for (const append of appenders) append(encoder, index);
    };
  }

  /** Throws for a column that no entry had. */
  checkFound(): void {
    for (const { column } of this.#terms) column.checkFound();
  }

  #isInDoubt(seen: number): boolean {
    return seen < SAMPLE_ENTRIES && this.#terms.some(({ isInDoubt }) => isInDoubt);
  }

  /** The first record shows which commas and colons are part of a name. */
  #termsFor(first: object): SortColumn[] {
    if (this.#terms.length > 0) return this.#terms;
    const columns = parseOrder(this.#order, 'by', (name) => hasColumn(first, name));
    this.#terms = columns.map((order) => new SortColumn({ ...order, descending: order.descending !== this.#descending }));
    return this.#terms;
  }

  #observe(entry: Entry): void {
    for (const term of this.#termsFor(recordOf(entry))) term.observe(entry);
  }
}
