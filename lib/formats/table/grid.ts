// Lays rows out in aligned columns, for a person to read. Rows come a page at a time, so that any number can be shown.
import { counted, printable } from '../../errors.ts';
import { cutToWidth, measureFor, padToWidth, type WidthOf } from './width.ts';

const GAP = '  ';
/** A wider cell sticks out of its column, and does not make every other row as long. */
const WIDEST_COLUMN = 200;
/** To fit a terminal, text is cut to no less than this. Columns that still do not fit are left out. */
const NARROWEST_TEXT = 10;
/** A number that is cut misleads, and a title is wanted for the next command, so those stay whole up to this width. */
const WIDEST_WHOLE = 24;
/** A terminal shows no more of a cell than this, so the rest need not be measured. */
const LONGEST_SHOWN = 2 * WIDEST_COLUMN;

const NUMBER = /^[-+\u2212]?[$€£¥]?[.,]?\d[\d.,]*(e[-+]?\d+)?%?$/i;

interface GridColumn {
  /** What its widest cell needs, and what it needs at least. */
  width: number;
  leastWidth: number;
  /** Undefined while it has had only empty cells. */
  isNumeric?: boolean;
}

function totalOf(widths: readonly number[]): number {
  return widths.reduce((sum, width) => sum + GAP.length + width, -GAP.length);
}

/** The widths of the columns that fit in `room`. The widest are cut first, and the last are left out first. */
function fitWidths(columns: readonly GridColumn[], room: number): number[] {
  let taken = -GAP.length;
  const shown = columns.filter(({ leastWidth }, index) => (taken += GAP.length + leastWidth) <= room || index === 0);
  const cappedAt = (cap: number): number[] => shown.map(({ width, leastWidth }) => Math.max(Math.min(width, cap), leastWidth));
  let cap = Math.min(room, WIDEST_COLUMN);
  while (cap > 1 && totalOf(cappedAt(cap)) > room) cap--;
  return cappedAt(cap).map((width) => Math.min(width, room));
}

export class Grid {
  readonly #room: number | undefined;
  readonly #columns: GridColumn[] = [];
  /** The header that was last shown. */
  #header = '';
  /** The titles of the columns that the last page had no room for. */
  #leftOut: string[] = [];

  /** `room` is the width of the terminal. Without one, nothing is cut or left out. */
  constructor(room?: number) {
    this.#room = room;
  }

  /** The lines of a page. Columns may be added and may widen from page to page, and the header is then shown again. */
  async page(titles: readonly string[], rows: readonly (readonly string[])[]): Promise<string[]> {
    const shown = (text = ''): string => printable(this.#room ? text.slice(0, LONGEST_SHOWN).toWellFormed() : text);
    const head = titles.map((title) => shown(title));
    const body = rows.map((row) => titles.map((_, index) => shown(row[index])));
    const measure = await measureFor([head, body].flat(2));
    head.forEach((title, index) => void this.#widen(index, title, body, measure));
    const widths = this.#room ? fitWidths(this.#columns, this.#room) : this.#columns.map(({ width }) => width);
    this.#leftOut = head.slice(widths.length);

    const lines = body.map((cells) => this.#line(cells, widths, measure));
    const header = [this.#line(head, widths, measure), widths.map((width) => '─'.repeat(width)).join(GAP)];
    if (head.length === 0 || header.join() === this.#header) return lines;
    const spacer = this.#header === '' ? [] : [''];
    this.#header = header.join();
    return [...spacer, ...header, ...lines];
  }

  #widen(index: number, title: string, body: readonly string[][], measure: WidthOf): void {
    const column = (this.#columns[index] ??= { width: 1, leastWidth: 1 });
    const cells = body.map((row) => row[index] as string).filter((cell) => cell !== '');
    const widest = cells.reduce((most, cell) => Math.max(most, measure(cell.slice(0, LONGEST_SHOWN))), 0);
    if (cells.length > 0) column.isNumeric ??= cells.every((cell) => NUMBER.test(cell));
    column.width = Math.min(Math.max(column.width, measure(title), widest), WIDEST_COLUMN);
    const whole = Math.min(Math.max(column.isNumeric ? widest : 0, measure(title)), WIDEST_WHOLE);
    column.leastWidth = Math.max(column.leastWidth, Math.min(column.width, NARROWEST_TEXT), whole);
  }

  #line(cells: readonly string[], widths: readonly number[], measure: WidthOf): string {
    const padded = widths.map((width, index) => {
      const cell = this.#room ? cutToWidth(cells[index] as string, width, measure) : (cells[index] as string);
      return padToWidth(cell, width, measure, this.#columns[index]?.isNumeric ? 'start' : 'end');
    });
    return padded.join(GAP).trimEnd();
  }

  /** The lines that tell of the columns that were left out, if any were. */
  async footer(advice: string): Promise<string[]> {
    if (!this.#room || this.#leftOut.length === 0) return [];
    const text = `and ${counted(this.#leftOut.length, 'more column')}: ${this.#leftOut.slice(0, WIDEST_COLUMN).join(', ')}`;
    const [room, measure] = [this.#room, await measureFor([text])];
    return [text, advice].map((line) => cutToWidth(line, room, measure));
  }
}
