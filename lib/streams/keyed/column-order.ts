// An ORDER, such as `class,score:desc`, over the values of entries. It gives the bytes that the command gives.
import { quoted, RpartError } from '../../errors.ts';
import { ValueError } from '../../formats/scan/row-program.ts';
import { type Columns, parseOrder } from '../../keys/columns.ts';
import type { KeyEncoder } from '../../keys/encoder.ts';
import { markShownBy, plainNumber } from '../../keys/numbers.ts';
import { type InferredColumn, type KeyRules, normaliseValue, orderFlags } from '../../keys/steps.ts';
import type { Entry } from '../entry.ts';
import { ABSENT, Column, hasColumn } from '../records/columns.ts';
import { cellText } from '../records/text.ts';

const RULES: KeyRules = { exact: false, nulls: [] };
/** How much of the input may settle a decimal mark. A file's first 64 KiB hold about this many rows. */
const TOP_ENTRIES = 1000;

/** A value that has no fields is the column `value`, as when it is written. */
function recordOf({ value }: Entry): unknown {
  return typeof value === 'object' && value !== null && !(value instanceof Date) ? value : { value };
}

interface Term {
  column: Column;
  order: InferredColumn;
  /** Whether a cell so far, such as `1,250`, would read differently under the other decimal mark. */
  isInDoubt: boolean;
}

/** A column that the value lacks may be one of the key's. */
function cellOf(entry: Entry, column: Column): unknown {
  const { key, keyColumns = [] } = entry;
  const index = keyColumns.indexOf(column.name);
  const record = recordOf(entry);
  if (index < 0 || Object.hasOwn(record as object, column.name)) return column.read(record);
  return column.read({ [column.name]: keyColumns.length > 1 && Array.isArray(key) ? key[index] : key });
}

function normaliseCell(cell: unknown, order: InferredColumn, { name }: Column): string {
  const text = cellText(cell);
  try {
    return normaliseValue(text, order, RULES);
  } catch (error) {
    if (!(error instanceof ValueError)) throw error;
    // The advice after the semicolon names flags of the command.
    const reason = error.reason.replace(/;[^;]*--.*/, '');
    throw new RpartError('BAD_VALUE', `${quoted(text)} in column ${quoted(name)} ${reason}`, { column: name, value: text });
  }
}

export class ColumnOrder {
  readonly #order: Columns;
  readonly #descending: boolean;
  #terms: Term[] = [];
  #seen = 0;

  /** `descending` turns each column round. */
  constructor(order: Columns, descending: boolean) {
    parseOrder(order, 'by', () => false);
    this.#order = order;
    this.#descending = descending;
  }

  /** Passes the entries on, holding those at the top back while a decimal mark is in doubt. */
  async *inferring(batches: AsyncIterable<Entry[]>): AsyncGenerator<Entry[]> {
    const held: Entry[] = [];
    for await (const entries of batches) {
      for (const entry of entries) if (this.#seen++ < TOP_ENTRIES) this.#observe(entry);
      held.push(...entries);
      if (this.#seen >= TOP_ENTRIES || !this.#terms.some(({ isInDoubt }) => isInDoubt)) yield held.splice(0);
    }
    yield held;
    for (const { column } of this.#terms) column.checkFound();
  }

  #observe(entry: Entry): void {
    if (this.#terms.length === 0) {
      this.#terms = parseOrder(this.#order, 'by', (name) => hasColumn(recordOf(entry), name)).map((order) => ({
        column: new Column(order.column),
        order: { ...order, descending: order.descending !== this.#descending },
        isInDoubt: false,
      }));
    }
    for (const term of this.#terms) {
      const cell = term.order.isMarkKnown ? ABSENT : cellOf(entry, term.column);
      if (typeof cell !== 'string') continue;
      const decimal = markShownBy(cell.trim());
      if (decimal) term.order = { ...term.order, decimal, isMarkKnown: true };
      term.isInDoubt = !decimal && (term.isInDoubt || plainNumber(cell.trim(), ',') !== plainNumber(cell.trim(), '.'));
    }
  }

  /** Appends the bytes of an entry that has come out of `inferring`. */
  append(encoder: KeyEncoder, entry: Entry): void {
    for (const term of this.#terms) {
      const cell = cellOf(entry, term.column);
      // A JavaScript number has a dot, whatever the column's text has.
      const order: InferredColumn =
        typeof cell === 'number' && term.order.decimal === ',' ? { ...term.order, decimal: '.' } : term.order;
      encoder.order(normaliseCell(cell, order, term.column), orderFlags(order));
    }
  }
}
