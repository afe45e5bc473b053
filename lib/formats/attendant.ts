// Sees one input's scans through, in input order: it counts lines, answers the kernel's questions, and
// deals with each record that stops a scan.
import type { Block } from '../blocks.ts';
import { type ErrorPlace, placeOf, quoted, RpartError } from '../errors.ts';
import { type Heap, Region } from '../kernel/heap.ts';
import * as L from '../kernel/layout.ts';
import { MB } from '../sizes.ts';
import type { Decoding } from './encoding.ts';
import { reasonFor } from './faults.ts';
import { type CompiledPlan, Refusal } from './plan.ts';
import type { Slot } from './slot.ts';

/** Takes a bad record's text, perhaps in several pieces. */
export interface Rejection {
  write(text: Buffer): void;
  end(): void;
}

/** Where a scan reports to. */
export interface Witness {
  notice(message: string): void;
  /** Throws the error, unless bad records are being set aside. */
  reject(error: RpartError, reason: string): Rejection;
  /** Called at the first row that was evened out. */
  uneven(place: ErrorPlace): void;
  counts: { records: number; blanks: number; comments: number; uneven: number };
}

export interface Origin {
  name: string;
  /** The line of the first row. */
  line: number;
  decoding?: Decoding;
}

interface Fault extends ErrorPlace {
  reason: string;
}

export class Attendant {
  /** A record too large to hold, whose text is still going by. */
  passing: Rejection | undefined;
  /** How far a quoted cell is followed in the hope that it closes. */
  readonly patience: number;
  readonly #heap: Heap;
  readonly #witness: Witness;
  readonly #maxRecord: number;
  readonly #answer: Region;
  #origin: Origin = { name: '', line: 1 };
  #plan!: CompiledPlan;
  #line = 1;
  #records = 0;
  #refusal: Fault | undefined;

  constructor(heap: Heap, witness: Witness, maxRecord: number) {
    this.#heap = heap;
    this.#witness = witness;
    this.#maxRecord = maxRecord;
    this.#answer = new Region(heap);
    this.patience = Math.max(maxRecord, MB) + 2;
  }

  begin(origin: Origin, plan: CompiledPlan): void {
    this.#origin = origin;
    this.#plan = plan;
    this.#line = origin.line;
    this.#records = 0;
  }

  /** Scans on from where the slot stands, with the host at hand. */
  scan(slot: Slot): void {
    slot.set(L.SCAN_MODE, slot.get(L.SCAN_MODE) | L.MODE_ATTENDED);
    this.#refusal = undefined;
    this.#heap.host.tidy = (what, step, text, size) => this.#tidy(slot, what, step, this.#heap.text(text, size));
    this.#heap.kernel.scan(slot.task);
  }

  /** Yields the rows of a slot that has been scanned once. It stops at the end, or at a record that goes on. */
  *follow(slot: Slot, isLast: boolean): Generator<Block> {
    while (true) {
      this.#collect(slot);
      const status = slot.get(L.SCAN_STATUS);
      const waits = status === L.STATUS_INCOMPLETE && !isLast && slot.get(L.SCAN_END) - slot.get(L.SCAN_AT) <= this.patience;
      if (status === L.STATUS_OK || status === L.STATUS_FULL || waits) {
        const block = slot.takeBlock();
        if (block.count > 0) yield block;
        if (status !== L.STATUS_FULL) return;
        slot.makeRoom(slot.get(L.SCAN_DETAIL), this.#plan);
      } else if (status === L.STATUS_FIRST_UNEVEN) {
        this.#witness.uneven(this.#place());
        this.#plan.addOption(L.READ_UNEVEN_NOTED);
      } else if (status !== L.STATUS_HOST || slot.get(L.SCAN_MODE) & L.MODE_ATTENDED) {
        this.#rejectRecord(slot, status);
      }
      this.scan(slot);
    }
  }

  /** Rejects the first line of a record that is too long to hold. Its text goes to `pass`. */
  rejectLongLine(multiline: boolean): void {
    const reason = this.#reason(L.STATUS_TOO_LARGE, 0, '', multiline);
    this.passing = this.#reject({ reason }, 'BAD_RECORD', this.#plan.layout.dialect.format === 'json');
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

  #collect(slot: Slot): void {
    const { counts } = this.#witness;
    const records = slot.collect(L.SCAN_RECORDS);
    this.#line += slot.collect(L.SCAN_LINES);
    this.#records += records;
    counts.records += records;
    counts.blanks += slot.collect(L.SCAN_BLANKS);
    counts.comments += slot.collect(L.SCAN_COMMENTS);
    counts.uneven += slot.collect(L.SCAN_UNEVEN);
  }

  #tidy(slot: Slot, what: number, address: number, text: string): number {
    const { field = '', tidy } = this.#plan.stepAt(address);
    let answer: string;
    try {
      answer = tidy?.(what, text) ?? text;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.#refusal = { reason: `${quoted(text)} in column ${quoted(field)} ${error.reason}`, column: field, value: text };
      return 0;
    }
    if (what === L.TIDY_MARK) this.#noteMark(slot, address, text);
    if (what === L.TIDY_KEY && answer !== text && !this.#plan.hasOption(L.READ_TIDIED_NOTED)) {
      const place = placeOf(this.#place(slot.get(L.SCAN_LINES)));
      const change = text.trim() === answer ? 'outer spaces' : 'Unicode composition';
      this.#witness.notice(
        `${place}: the key ${quoted(text)} is read as ${quoted(answer)}, ignoring ${change}; --exact-keys keeps keys as written`,
      );
      this.#plan.addOption(L.READ_TIDIED_NOTED);
    }
    const size = this.#answer.putText(answer, 4);
    this.#heap.set(this.#answer.at, 0, size);
    return this.#answer.at;
  }

  /** Once is enough for a column. */
  #noteMark(slot: Slot, address: number, text: string): void {
    const { field = '', flags = 0 } = this.#plan.stepAt(address);
    const value = `${placeOf(this.#place(slot.get(L.SCAN_LINES)))}: ${quoted(text)} in column ${quoted(field)}`;
    const mark = flags & L.FLAG_COMMA ? ',' : '.';
    this.#witness.notice(
      `${value} sorts as text, since the column's decimal mark is "${mark}"; set that with --decimal, or ask for ${field}:num or ${field}:text`,
    );
    this.#heap.set(address, L.STEP_FLAGS, this.#heap.get(address, L.STEP_FLAGS) & ~L.FLAG_WATCH_MARK);
  }

  #reason(status: number, cells = 0, near = '', multiline = false): string {
    const first = this.#records < 10;
    return reasonFor({ status, layout: this.#plan.layout, cells, near, multiline, first, maxRecord: this.#maxRecord });
  }

  #reject({ reason, ...details }: Fault, code: 'BAD_RECORD' | 'BAD_VALUE' | 'BAD_ENCODING', fatal = false): Rejection {
    const advice = fatal || reason.includes(' --') ? '' : '; to set such records aside and go on, use --rejects FILE';
    const error = new RpartError(code, reason + advice, { ...this.#place(), ...details });
    if (fatal) throw error;
    return this.#witness.reject(error, reason);
  }

  /** Rejects the record that stopped a scan, and moves past it. Where its end is in doubt, that is its first line. */
  #rejectRecord(slot: Slot, stopped: number): void {
    const { kernel } = this.#heap;
    const at = slot.get(L.SCAN_AT);
    const detail = slot.get(L.SCAN_DETAIL);
    const freeJson = this.#plan.layout.dialect.format === 'json';
    const knownEnd = slot.get(L.SCAN_RECORD_END);
    const reach = knownEnd || slot.get(L.SCAN_END);
    const end = knownEnd !== 0 && (freeJson || knownEnd - at <= this.patience) ? knownEnd : slot.lineEnd(at);
    const invalid = slot.get(L.SCAN_VALID_END);
    const { fault } = this.#origin.decoding ?? {};
    let status = stopped === L.STATUS_INCOMPLETE && reach - at > this.patience ? L.STATUS_TOO_LARGE : stopped;
    // Invalid text explains whatever else is wrong with a record, also on one of its later lines.
    const read =
      fault !== undefined && stopped === L.STATUS_INCOMPLETE
        ? reach
        : stopped === L.STATUS_BAD_JSON
          ? Math.max(detail + 1, end)
          : end;
    if (invalid < read) status = L.STATUS_BAD_TEXT;

    const inJson = status === L.STATUS_BAD_JSON || status === L.STATUS_TOO_DEEP;
    const spot = status === L.STATUS_BAD_TEXT ? invalid : inJson ? detail : at;
    const near = this.#heap.text(spot, Math.min(slot.lineEnd(spot) - spot, 30, knownEnd ? knownEnd - spot : 30));
    const problem = (status === L.STATUS_HOST && this.#refusal) || {
      reason: this.#reason(status, detail, near, slot.lineEnd(at) < reach - 2),
    };
    const line = this.#line + kernel.countLines(at, spot);
    // Nothing can be found after a fault in decoding, or in the structure of free JSON.
    if (status === L.STATUS_BAD_TEXT && fault !== undefined) this.#reject({ reason: fault, line }, 'BAD_ENCODING', true);
    const code = status === L.STATUS_HOST ? 'BAD_VALUE' : status === L.STATUS_BAD_TEXT ? 'BAD_ENCODING' : 'BAD_RECORD';
    const rejection = this.#reject({ ...problem, line }, code, freeJson && knownEnd === 0);
    rejection.write(this.#heap.slice(at, end - at));
    rejection.end();

    const next = freeJson ? end : slot.nextLine(end) || slot.get(L.SCAN_END);
    this.#line += kernel.countLines(at, next);
    slot.set(L.SCAN_AT, next);
    if (slot.get(L.SCAN_ARRAY) !== L.ARRAY_OUTSIDE) slot.set(L.SCAN_ARRAY, L.ARRAY_AFTER_ITEM);
    if (next > invalid) slot.set(L.SCAN_VALID_END, 0);
  }

  free(): void {
    this.#answer.free();
  }
}
