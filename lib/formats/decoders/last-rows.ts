// `--skip-last`: holds the latest rows back, and drops them when the text ends. The scanner never sees them, so a footer
// need not be a good row.
import { RpartError } from '../../errors.ts';
import { formatSize } from '../../sizes.ts';
import { CHUNK, type Chunks } from '../chunks.ts';
import { isBlankRow } from '../csv/cell-kinds.ts';
import { formatOf } from '../index.ts';
import { BracketMatcher, CLOSE_ARRAY, OPEN_ARRAY, OPEN_OBJECT } from '../json/brackets.ts';
import { type Dialect, isSelfDescribing } from '../schema.ts';
import { maxLookahead, type ReadSettings } from '../settings.ts';
import { CellFinder } from './cell-finder.ts';
import { GrowingBuffer } from './growing-buffer.ts';

const SPACE = 32;
const UNFINISHED = -1;

/** Cuts text into pieces, each with one row at most. */
interface RowCutter {
  /** The offset after the piece that starts at `from`, or `UNFINISHED`. */
  next(text: Buffer, from: number, isLast: boolean): number;
  isRow(text: Buffer, from: number, to: number): boolean;
  /** What must stay of a piece that is dropped. */
  residue(piece: Buffer): number[];
}

/** For CSV, NDJSON and lines. A malformed row is one line, as it is to the scanner. */
function lineCutter(dialect: Dialect, { comment, keepBlank, maxRecord }: ReadSettings): RowCutter {
  const cells = new CellFinder(dialect, { comment });
  const longest = maxLookahead(maxRecord);
  function rowEnd(text: Buffer, from: number, isLast: boolean): number {
    if (!dialect.quote || cells.isComment(text, from)) return cells.lineEnd(text, from);
    for (let at = from; ; ) {
      const end = cells.cellEnd(text, at);
      const mayGoOn = end === text.length && !isLast;
      if (end - from > longest || (cells.flaw !== 'none' && !mayGoOn)) return cells.lineEnd(text, from);
      if (end === text.length || cells.rowEndSize(text, end) > 0) return end;
      at = end + cells.delimiter.length;
    }
  }
  return {
    next(text, from, isLast) {
      const end = rowEnd(text, from, isLast);
      return isLast || cells.isSettled(text, end) ? end + cells.rowEndSize(text, end) : UNFINISHED;
    },
    isRow(text, from, to) {
      if (cells.isComment(text, from)) return false;
      if (keepBlank && !isSelfDescribing(dialect)) return true;
      const mayBeBlank = (text[from] as number) <= SPACE || text[from] === cells.delimiter[0];
      return !mayBeBlank || !isBlankRow(text.toString('utf8', from, to).replace(/[\r\n]+$/, ''), dialect);
    },
    residue: () => [],
  };
}

/** For free JSON. A piece is an object with what stands before it, of which only the brackets of arrays must stay. */
const OBJECT_CUTTER: RowCutter = {
  next(text, from) {
    const opening = text.indexOf(OPEN_OBJECT, from);
    return opening < 0 ? UNFINISHED : new BracketMatcher().findEnd(text, opening + 1);
  },
  isRow: () => true,
  residue: (piece) =>
    [...piece.subarray(0, piece.indexOf(OPEN_OBJECT))].filter((byte) => [OPEN_ARRAY, CLOSE_ARRAY].includes(byte)),
};

export async function* withoutLastRows(source: Chunks, name: string, dialect: Dialect, settings: ReadSettings): Chunks {
  const { skipLast: count = 0, maxRecord } = settings;
  const cutter = formatOf(dialect).isSplittable ? lineCutter(dialect, settings) : OBJECT_CUTTER;
  const held = new GrowingBuffer();
  /** Where each row that is held starts, and where the pieces end. */
  let starts: number[] = [];
  let cut = 0;

  /** Where the rows start that would be dropped if the text ended now. */
  const firstDropped = (): number => starts[Math.max(starts.length - count, 0)] ?? cut;

  function checkHeld(size: number): void {
    if (size <= maxLookahead(maxRecord)) return;
    const message = `the rows that --skip-last holds back from ${name} are larger than ${formatSize(maxRecord)}; raise --max-record`;
    throw new RpartError('BAD_INPUT', message, { file: name });
  }

  function cutRows(isLast: boolean): void {
    const text = held.bytes;
    while (cut < text.length) {
      const next = cutter.next(text, cut, isLast);
      if (next === UNFINISHED) break;
      if (cutter.isRow(text, cut, next)) starts.push(cut);
      cut = next;
      checkHeld(cut - firstDropped());
    }
    checkHeld(text.length - cut);
  }

  let unfinished = 0;
  for await (const chunk of source) {
    held.append(chunk);
    // A long row is tried again only when it has doubled, or the work would grow with its square.
    if (unfinished > CHUNK && held.size - cut < 2 * unfinished) continue;
    cutRows(false);
    unfinished = held.size - cut;
    const released = firstDropped();
    yield held.bytes.subarray(0, released);
    held.drop(released);
    cut -= released;
    if (released > 0) starts = starts.slice(-count).map((start) => start - released);
  }
  cutRows(true);
  const text = held.bytes;
  const residue = starts
    .slice(-count)
    .flatMap((start, index, all) => cutter.residue(text.subarray(start, all[index + 1] ?? cut)));
  yield Buffer.concat([text.subarray(0, firstDropped()), Buffer.from(residue), text.subarray(cut)]);
}
