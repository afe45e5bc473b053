// Follows one input's scans in input order: it counts lines, and deals with each record that stops a scan.

import { type ErrorPlace, placeOf, RpartError, type RpartErrorCode } from '../../errors.ts';
import type { Block } from '../../kernel/blocks.ts';
import type { Heap } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/index.ts';
import { formatOf } from '../index.ts';
import { maxLookahead } from '../settings.ts';
import type { Decoding } from '../text/encoding.ts';
import type { CompiledProgram } from './compiled-program.ts';
import { DOUBTS, reasonFor } from './faults.ts';
import { HostCalls } from './host-calls.ts';
import type { ScanBuffer } from './scan-buffer.ts';

/** Takes a bad record's text, perhaps in several pieces. */
export interface Rejection {
  write(text: Buffer): void;
  end(): void;
}

/** Where a scan reports to. */
export interface ScanListener {
  notice(message: string): void;
  /** Throws the error, unless bad records are being set aside. */
  reject(error: RpartError, reason: string): Rejection;
  /** Called at the first row that was evened out. */
  uneven(place: ErrorPlace): void;
  /** Called at the first key that normalising changed. */
  normalised?(): void;
  /** The reader may want only some of the rows, so it gets them before anything is said of a later one. */
  readonly mayStopEarly?: boolean;
  counts: { records: number; blanks: number; comments: number; uneven: number };
}

export interface Origin {
  name: string;
  /** The line of the first row. */
  line: number;
  decoding?: Decoding;
  /** The text is a range of a file that has been scanned whole, so the rows above it are not to be had. */
  isExcerpt?: boolean;
  /** The notice, if any, that the end of the text calls for. */
  doubtAtEnd?(ending: Ending): string | undefined;
}

/** What is known of a text once it has been scanned. */
export interface Ending {
  records: number;
  /** The start of the last CSV row, or empty. */
  lastRow: string;
}

/** How much of the last row is kept. */
const LAST_ROW_BYTES = 512;

const ERROR_CODES: Record<number, RpartErrorCode> = { [L.STATUS_HOST]: 'BAD_VALUE', [L.STATUS_BAD_TEXT]: 'BAD_ENCODING' };

interface RecordFault extends ErrorPlace {
  reason: string;
}

export class ScanDriver {
  /** A record too large to hold, whose text is still going by. */
  passing: Rejection | undefined;
  /** How far a quoted cell is followed in the hope that it closes. */
  readonly maxLookahead: number;
  readonly #heap: Heap;
  readonly #listener: ScanListener;
  readonly #maxRecord: number;
  readonly #host: HostCalls;
  #origin: Origin = { name: '', line: 1 };
  #program!: CompiledProgram;
  #line = 1;
  #records = 0;
  #lastRow = '';
  #lastWidth = 0;
  #scanning!: ScanBuffer;

  constructor(heap: Heap, listener: ScanListener, maxRecord: number) {
    this.#heap = heap;
    this.#listener = listener;
    this.#maxRecord = maxRecord;
    this.#host = new HostCalls(heap, {
      notice: (message) => listener.notice(`${placeOf(this.#place(this.#scanning.get(L.SCAN_LINES)))}: ${message}`),
      normalised: () => listener.normalised?.(),
    });
    this.maxLookahead = maxLookahead(maxRecord);
  }

  begin(origin: Origin, program: CompiledProgram): void {
    this.#origin = origin;
    this.#program = program;
    this.#line = origin.line;
    this.#records = 0;
    this.#lastRow = '';
    this.#lastWidth = origin.isExcerpt ? 0 : Infinity;
  }

  /** Says what only the end of the text can show. */
  end(): void {
    const doubt = this.#origin.doubtAtEnd?.({ records: this.#records, lastRow: this.#lastRow });
    if (doubt) this.#listener.notice(doubt);
  }

  get #isFreeJson(): boolean {
    return formatOf(this.#program.layout.dialect).syntax === 'json';
  }

  /** Resumes the scan on the main thread, where the kernel may call back into JavaScript. */
  scan(buffer: ScanBuffer): void {
    buffer.set(L.SCAN_MODE, buffer.get(L.SCAN_MODE) | L.MODE_CAN_CALL_HOST);
    this.#scanning = buffer;
    this.#host.attach(this.#program);
    this.#heap.kernel.scan(buffer.task);
  }

  /**
   * Yields the rows of a scan buffer that has been scanned once. It stops at the end, or at a record that goes on.
   * An empty block asks the reader to give the event loop a turn.
   */
  *follow(buffer: ScanBuffer, isLast: boolean): Generator<Block> {
    while (true) {
      this.#collect(buffer);
      const status = buffer.get(L.SCAN_STATUS);
      const waits =
        status === L.STATUS_INCOMPLETE && !isLast && buffer.get(L.SCAN_END) - buffer.get(L.SCAN_AT) <= this.maxLookahead;
      const early = this.#listener.mayStopEarly ? buffer.takeBlock() : undefined;
      if (early?.count) yield early;
      if (status === L.STATUS_OK || status === L.STATUS_FULL || waits) {
        const block = buffer.takeBlock();
        if (block.count > 0) yield block;
        if (status !== L.STATUS_FULL) return;
        buffer.makeRoom(buffer.get(L.SCAN_DETAIL), this.#program);
      } else if (status === L.STATUS_PAUSED) {
        yield { rows: 0, count: 0 };
      } else if (status === L.STATUS_FIRST_UNEVEN) {
        this.#listener.uneven(this.#place());
        this.#program.addOption(L.READ_UNEVEN_NOTED);
      } else if (status === L.STATUS_DOUBT) {
        this.#doubtRow(buffer.get(L.SCAN_DETAIL));
      } else if (status === L.STATUS_CUT_OFF && this.#lastWidth <= buffer.get(L.SCAN_DETAIL)) {
        // The row before was as short, so this one is probably whole.
        buffer.set(L.SCAN_MODE, buffer.get(L.SCAN_MODE) & ~L.MODE_UNTERMINATED);
      } else if (status !== L.STATUS_HOST || buffer.get(L.SCAN_MODE) & L.MODE_CAN_CALL_HOST) {
        this.#rejectRecord(buffer, status);
      }
      this.scan(buffer);
    }
  }

  /** Rejects the first line of a record that is too long to hold. Its text goes to `pass`. */
  rejectLongLine(multiline: boolean): void {
    const reason = this.#reason(L.STATUS_TOO_LARGE, 0, '', multiline);
    this.passing = this.#reject({ reason }, 'BAD_RECORD', this.#isFreeJson);
  }

  /** Takes more of the line that is too long. */
  pass(text: Buffer, ends: boolean): void {
    this.passing?.write(text);
    if (!ends) return;
    this.passing?.end();
    this.passing = undefined;
    this.#line++;
  }

  /** The error for a JSON array that is still open at the end. */
  unclosedArray(): RpartError {
    return new RpartError('BAD_RECORD', 'malformed JSON: the array never closes, so the input looks cut off', this.#place());
  }

  #place(lines = 0): ErrorPlace {
    return { file: this.#origin.name, line: this.#line + lines };
  }

  #collect(buffer: ScanBuffer): void {
    const { counts } = this.#listener;
    const records = buffer.collect(L.SCAN_RECORDS);
    this.#line += buffer.collect(L.SCAN_LINES);
    this.#records += records;
    counts.records += records;
    counts.blanks += buffer.collect(L.SCAN_BLANKS);
    counts.comments += buffer.collect(L.SCAN_COMMENTS);
    counts.uneven += buffer.collect(L.SCAN_UNEVEN);
    const lastRow = buffer.collect(L.SCAN_LAST_ROW);
    if (lastRow === 0) return;
    this.#lastRow = this.#heap.text(lastRow, Math.min(buffer.lineEnd(lastRow) - lastRow, LAST_ROW_BYTES));
    this.#lastWidth = buffer.get(L.SCAN_LAST_WIDTH);
  }

  /** A scan that ran ahead may stop at a kind of row that has had its notice since. */
  #doubtRow(noted: number): void {
    if (!this.#program.hasOption(noted)) this.#listener.notice(`${placeOf(this.#place())}: ${DOUBTS[noted]}`);
    this.#program.addOption(noted);
  }

  #reason(status: number, cells = 0, near = '', multiline = false): string {
    const first = this.#records < 10;
    return reasonFor({ status, layout: this.#program.layout, cells, near, multiline, first, maxRecord: this.#maxRecord });
  }

  #reject({ reason, ...details }: RecordFault, code: RpartErrorCode, fatal = false): Rejection {
    const advice = fatal || reason.includes(' --') ? '' : '; to set such records aside and go on, use --rejects FILE';
    const error = new RpartError(code, reason + advice, { ...this.#place(), ...details });
    if (fatal) throw error;
    return this.#listener.reject(error, reason);
  }

  /** Why the record that stopped a scan is bad, given where it is taken to end and how far it may reach. */
  #causeOf(buffer: ScanBuffer, stopped: number, end: number, reach: number): number {
    const isIncomplete = stopped === L.STATUS_INCOMPLETE;
    let read = stopped === L.STATUS_BAD_JSON ? Math.max(buffer.get(L.SCAN_DETAIL) + 1, end) : end;
    if (isIncomplete && this.#origin.decoding?.fault !== undefined) read = reach;
    // Invalid text explains whatever else is wrong with a record, also on one of its later lines.
    if (buffer.get(L.SCAN_VALID_END) < read) return L.STATUS_BAD_TEXT;
    return isIncomplete && reach - buffer.get(L.SCAN_AT) > this.maxLookahead ? L.STATUS_TOO_LARGE : stopped;
  }

  /** Rejects the record that stopped a scan, and moves past it. Where its end is in doubt, that is its first line. */
  #rejectRecord(buffer: ScanBuffer, stopped: number): void {
    const { kernel } = this.#heap;
    const at = buffer.get(L.SCAN_AT);
    const detail = buffer.get(L.SCAN_DETAIL);
    const freeJson = this.#isFreeJson;
    const knownEnd = buffer.get(L.SCAN_RECORD_END);
    const reach = knownEnd || buffer.get(L.SCAN_END);
    const end = knownEnd !== 0 && (freeJson || knownEnd - at <= this.maxLookahead) ? knownEnd : buffer.lineEnd(at);
    const invalid = buffer.get(L.SCAN_VALID_END);
    const { fault } = this.#origin.decoding ?? {};
    const status = this.#causeOf(buffer, stopped, end, reach);
    const spot = { [L.STATUS_BAD_TEXT]: invalid, [L.STATUS_BAD_JSON]: detail, [L.STATUS_TOO_DEEP]: detail }[status] ?? at;
    const near = this.#heap.text(spot, Math.min(buffer.lineEnd(spot) - spot, 30, knownEnd ? knownEnd - spot : 30));
    const problem = (status === L.STATUS_HOST && this.#host.fault) || {
      reason: this.#reason(status, detail, near, buffer.lineEnd(at) < reach - 2),
    };
    const line = this.#line + kernel.countLines(at, spot);
    // Nothing can be found after a fault in decoding, or in the structure of free JSON.
    if (status === L.STATUS_BAD_TEXT && fault !== undefined) this.#reject({ reason: fault, line }, 'BAD_ENCODING', true);
    const rejection = this.#reject({ ...problem, line }, ERROR_CODES[status] ?? 'BAD_RECORD', freeJson && knownEnd === 0);
    rejection.write(this.#heap.slice(at, end - at));
    rejection.end();

    const next = freeJson ? end : buffer.nextLine(end) || buffer.get(L.SCAN_END);
    this.#line += kernel.countLines(at, next);
    buffer.set(L.SCAN_AT, next);
    if (buffer.get(L.SCAN_ARRAY) !== L.ARRAY_OUTSIDE) buffer.set(L.SCAN_ARRAY, L.ARRAY_AFTER_ITEM);
    if (next > invalid) buffer.set(L.SCAN_VALID_END, 0);
  }

  free(): void {
    this.#host.free();
  }
}
