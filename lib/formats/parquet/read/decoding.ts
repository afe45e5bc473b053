// What the readers of one file's columns share.
import { quoted, RpartError } from '../../../errors.ts';
import type { Workspace } from '../../../runtime/workspace.ts';
import { clamp, formatSize, KB, MB } from '../../../sizes.ts';
import { Allocations } from '../allocations.ts';
import { ParquetModule } from '../module.ts';
import type { RowTextOptions } from '../types.ts';
import type { StoredFile } from './stored-file.ts';
import { ThriftReader } from './thrift.ts';

/** A smaller file is read in one call. In a larger one, only a page's header is. */
const SMALL_FILE = 64 * KB;
const HEADER_WINDOW = KB;
/** The memory goes to pages and dictionaries, but for this share, which is for cells. */
const CELLS_SHARE = 1 / 4;

export class ParquetDecoding {
  readonly workspace: Workspace;
  readonly module: ParquetModule;
  readonly file: StoredFile;
  readonly allocations: Allocations;
  /** Reads page headers, and the pages after them. */
  readonly pages: ThriftReader;
  readonly pagesEnd: number;
  readonly maxRecord: number;
  /** A block of one leaf's cells is full with this many of them, or with this much text. */
  readonly blockCells: number;
  readonly blockText: number;
  /** How much is held at a time of a page that there is no room for. */
  readonly windowSize: number;
  /** What is left for pages and dictionaries. It is negative once those that must be held whole have taken more. */
  spareMemory: number;

  constructor(
    workspace: Workspace,
    file: StoredFile,
    pagesEnd: number,
    leafCount: number,
    { memory, maxRecord }: RowTextOptions,
  ) {
    const share = memory / Math.max(leafCount, 1);
    this.workspace = workspace;
    this.module = ParquetModule.of(workspace);
    this.file = file;
    this.allocations = new Allocations(workspace.heap);
    this.pages = new ThriftReader(file, pagesEnd, 'the header of a page', pagesEnd <= SMALL_FILE ? SMALL_FILE : HEADER_WINDOW);
    this.pagesEnd = pagesEnd;
    this.maxRecord = maxRecord;
    this.blockText = clamp((share * CELLS_SHARE) / 2, KB, 256 * KB);
    this.blockCells = clamp(this.blockText / 16, 64, 8192);
    this.windowSize = clamp(share / 8, 8 * KB, MB);
    this.spareMemory = memory * (1 - CELLS_SHARE) - 2 * this.windowSize * leafCount;
  }

  damaged(column: string, problem: string, cause?: unknown): RpartError {
    return this.file.damaged(`the column ${quoted(column)} ${problem}`, cause);
  }

  /** Throws if a value of this size is more than a record may be. */
  checkValueSize(column: string, size: number): void {
    if (size <= this.maxRecord) return;
    const { name } = this.file;
    const limit = `${formatSize(this.maxRecord)}; if that is meant, raise --max-record`;
    throw new RpartError('BAD_RECORD', `${name}: a value in the column ${quoted(column)} is larger than ${limit}`, {
      file: name,
      column,
    });
  }
}
