// `--to table`. It holds a page of rows at a time, and the first page mostly settles the widths for all.
import { isSelfDescribing, type Schema } from '../../formats/schema.ts';
import { Grid } from '../../formats/table/grid.ts';
import type { Block, Blocks } from '../../kernel/blocks.ts';
import type { Heap } from '../../kernel/heap.ts';
import { MB } from '../../sizes.ts';
import { cellsOf, type NamedCells, textOfToken } from './cells.ts';

const PAGE_ROWS = 1000;
const PAGE_CELLS = 50_000;
const PAGE_TEXT = MB;
/** JSON may have new members in every record. Past this many, a page starts again with no columns. */
const MOST_MEMBERS = 1000;
/** A person who watches rows trickle in sees them after this long. */
const PAUSE_MS = 250;

const ADVICE = 'pick with --select, or see all: --to table | less -S';

class Pages {
  readonly #schema: Schema;
  readonly #terminalWidth: number | undefined;
  #grid: Grid;
  #positions: Map<string, number>;
  #rows: string[][] = [];
  #size = 0;

  constructor(schema: Schema, terminalWidth: number | undefined) {
    this.#schema = schema;
    this.#terminalWidth = terminalWidth;
    this.#grid = new Grid(terminalWidth);
    this.#positions = new Map(schema.fields.map((field, index) => [field, index]));
  }

  get isEmpty(): boolean {
    return this.#rows.length === 0;
  }

  get isFull(): boolean {
    const count = this.#rows.length;
    return count >= PAGE_ROWS || count * this.#positions.size >= PAGE_CELLS || this.#size >= PAGE_TEXT;
  }

  add(cells: NamedCells): void {
    const isJson = isSelfDescribing(this.#schema.dialect);
    if (isJson && this.isEmpty && this.#positions.size > MOST_MEMBERS)
      [this.#grid, this.#positions] = [new Grid(this.#terminalWidth), new Map()];
    const row: string[] = [];
    for (const [field, cell] of cells) {
      if (!this.#positions.has(field)) this.#positions.set(field, this.#positions.size);
      row[this.#positions.get(field) as number] = isJson ? textOfToken(cell) : cell;
      this.#size += cell.length;
    }
    this.#rows.push(row);
  }

  /** The lines of the page in hand, which is then empty. */
  take(): Promise<string[]> {
    this.#size = 0;
    return this.#grid.page([...this.#positions.keys()], this.#rows.splice(0));
  }

  footer(): Promise<string[]> {
    return this.#grid.footer(ADVICE);
  }
}

/** Gives the blocks, and undefined when the next one is slow to come. */
async function* withPauses(blocks: Blocks): AsyncGenerator<Block | undefined> {
  const source = (async function* () {
    yield* blocks;
  })();
  let timer: NodeJS.Timeout | undefined;
  try {
    while (true) {
      const next = source.next();
      const pause = new Promise<undefined>((resolve) => (timer = setTimeout(resolve, PAUSE_MS, undefined)));
      if ((await Promise.race([next, pause])) === undefined) yield undefined;
      clearTimeout(timer);
      const { done, value } = await next;
      if (done) return;
      yield value;
    }
  } finally {
    clearTimeout(timer);
    // A source that is waiting for input would not answer. The end of the job closes it.
    source.return().catch(() => {});
  }
}

export async function* printTable(
  heap: Heap,
  schema: Schema,
  rows: Blocks,
  rowEnd: string,
  terminalWidth: number | undefined,
): AsyncGenerator<Buffer> {
  const pages = new Pages(schema, terminalWidth);
  const textOf = (lines: string[]): Buffer => Buffer.from(lines.map((line) => line + rowEnd).join(''));
  // Elsewhere than on a terminal, the bytes must not depend on when rows come.
  for await (const block of terminalWidth ? withPauses(rows) : rows) {
    if (!block && !pages.isEmpty) yield textOf(await pages.take());
    for (const cells of block ? cellsOf(heap, schema, block) : []) {
      pages.add(cells);
      if (pages.isFull) yield textOf(await pages.take());
    }
  }
  yield textOf([...(await pages.take()), ...(await pages.footer())]);
}
