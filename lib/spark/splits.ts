// Plans the splits. Only a scan from the top can tell where rows start, since a quoted cell may hold line breaks.
// It is made with the job's real plan, so it also finds each error, notice and rejected row as one machine would.

import fs from 'node:fs';
import { RpartError } from '../errors.ts';
import { formatOf } from '../formats/index.ts';
import type { RowGroup } from '../formats/parquet/types.ts';
import { isTyped } from '../formats/schema.ts';
import { clamp, KB, MB } from '../sizes.ts';
import { identityOf, statOf } from '../system/files.ts';
import { scanTable, type TableScan } from '../tables/read/reader.ts';
import type { Body, Part } from '../tables/read/source.ts';
import type { Split, SplitPiece } from './task-spec.ts';

/** A place in a part's text at which a row starts, and how many rows the side has before it. */
interface Cut {
  offset: number;
  ordinal: number;
}

function versionOf(path: string): string {
  const stat = statOf(path);
  return `${identityOf(path)} ${stat?.size} ${stat?.mtimeMs}`;
}

export class SplitPlanner {
  readonly splits: Split[] = [];
  readonly #size: number;
  readonly #versions = new Map<string, string>();
  #ordinal = 0;
  /** The split that still has room, and how many bytes it has. */
  #open: Split | undefined;
  #filled = 0;

  /** Large files are cut, and small ones gathered, into splits of about `size` bytes. */
  constructor(size: number) {
    this.#size = size;
  }

  async scan(side: TableScan, index: number): Promise<void> {
    [this.#ordinal, this.#open, this.#filled] = [0, undefined, 0];
    // A cut can fall only at the end of a scan buffer.
    const bufferSize = clamp(this.#size / 8, 32 * KB, MB);
    for await (const { count } of scanTable(side, false, this.#watched(side.table.parts(), index), bufferSize))
      this.#ordinal += count;
  }

  /** The reader asks for the next part once it is through with the last, which is when that can be shared out. */
  *#watched(parts: Iterable<Part>, side: number): Generator<Part> {
    let index = 0;
    for (const part of parts)
      yield* isTyped(part.source.schema.dialect) ? this.#rowGroups(part, side, index++) : this.#text(part, side, index++);
  }

  #remember({ archive, origin }: Body): void {
    const path = archive ?? origin.name;
    this.#versions.set(path, this.#versions.get(path) ?? versionOf(path));
  }

  *#text(part: Part, side: number, index: number): Generator<Part> {
    const cuts: Cut[] = [{ offset: 0, ordinal: this.#ordinal }];
    const onRowBoundary = (offset: number): void => {
      const due = cuts.length === 1 ? this.#size - this.#filled : (cuts.at(-1) as Cut).offset + this.#size;
      if (offset >= due) cuts.push({ offset, ordinal: this.#ordinal });
    };
    let body: Body | undefined;
    const open = async (): Promise<Body> => {
      body = await part.open(false);
      this.#remember(body);
      return { ...body, onRowBoundary };
    };
    yield { ...part, open };
    // A part that was pruned has not been opened.
    if (body) this.#share(side, index, part, body, cuts);
  }

  /** A Parquet file is cut between row groups, and scanned as the pieces that the tasks will get. */
  *#rowGroups(part: Part, side: number, index: number): Generator<Part> {
    const count = Math.max(Math.round(part.bytes / this.#size), 1);
    const bytes = Math.ceil(part.bytes / count);
    let line = 1;
    for (let piece = 0; piece < count; piece++) {
      const share = { start: piece * bytes, end: piece + 1 < count ? (piece + 1) * bytes : Number.MAX_SAFE_INTEGER };
      const from = this.#ordinal;
      const open: Part['open'] = async (_, needs) => {
        const accepts = (group: RowGroup): boolean => {
          const isRead = needs?.accepts?.(group) !== false;
          if (isRead) line += group.rows;
          return isRead;
        };
        const body = await part.open(false, { ...needs, share, accepts });
        this.#remember(body);
        return { ...body, origin: { ...body.origin, line }, isContinuation: piece > 0 };
      };
      yield { ...part, bytes, open };
      this.#add(side, { part: index, share }, bytes, from, this.#ordinal);
    }
  }

  #share(side: number, index: number, part: Part, { offset, origin }: Body, cuts: Cut[]): void {
    const first = cuts[0] as Cut;
    // Compressed and transcoded text cannot be entered in the middle, and neither can a JSON array.
    if (
      cuts.length === 1 ||
      offset === undefined ||
      origin.decoding?.transcoded ||
      !formatOf(part.source.schema.dialect).isSplittable
    ) {
      this.#add(side, { part: index }, part.bytes, first.ordinal, this.#ordinal);
      return;
    }
    const last = { offset: fs.statSync(origin.name).size - offset, ordinal: this.#ordinal };
    cuts.forEach((from, at) => {
      const to = cuts[at + 1] ?? last;
      const range = { path: origin.name, start: offset + from.offset, end: offset + to.offset };
      this.#add(side, { part: index, range }, to.offset - from.offset, from.ordinal, to.ordinal);
    });
  }

  #add(side: number, piece: SplitPiece, bytes: number, from: number, to: number): void {
    if (from === to) return;
    if (!this.#open) this.splits.push((this.#open = { side, pieces: [], ordinal: from, rows: 0 }));
    this.#open.pieces.push(piece);
    this.#open.rows += to - from;
    this.#filled += bytes;
    if (this.#filled >= this.#size) [this.#open, this.#filled] = [undefined, 0];
  }

  /** Throws if a file is no longer the one that was scanned. */
  assertUnchanged(): void {
    for (const [path, version] of this.#versions) {
      if (versionOf(path) !== version)
        throw new RpartError('DATASET_CHANGED', `${path} changed while Spark was reading it; run this again`, { file: path });
    }
  }
}
