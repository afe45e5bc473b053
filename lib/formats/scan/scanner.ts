// Turns text into blocks, on as many threads as there are.
//
// The text is cut into scan buffers at no particular place. Each is scanned ahead, from its first line break to
// its last, on the guess that the first one ends a row. The scan buffers are then taken in order: what lies
// between two scans is gathered in the carry buffer and scanned there. If the carry buffer ends with a whole row, the
// guess was right; if not, the scan is dropped and that scan buffer's text joins the carry buffer.
import type { Block } from '../../kernel/blocks.ts';
import * as L from '../../kernel/layout/index.ts';
import type { Task } from '../../kernel/threads.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { KB, MB } from '../../sizes.ts';
import type { Chunks } from '../chunks.ts';
import { formatOf } from '../index.ts';
import { BufferFiller } from './buffer-filler.ts';
import type { CompiledProgram } from './compiled-program.ts';
import { type Origin, ScanDriver, type ScanListener } from './driver.ts';
import { ScanBuffer } from './scan-buffer.ts';

/** A worker takes about as long to start as this takes to scan. */
export const WORTH_THREADS = 8 * MB;

/** Each scan buffer costs as much in JavaScript as 50 KB do in the kernel. Larger ones than these would only take memory. */
const BUFFER_SIZE = 512 * KB;
const SHARED_BUFFER_SIZE = MB;

/** Only a long record makes the carry buffer hold this much. The stages then have several copies of it besides their rows. */
const LONG_TEXT = 1.5 * MB;
const COPIES_OF_LONG_TEXT = 8;
/** A column's name and its steps are objects in JavaScript, for each of up to two inputs. */
const MANY_COLUMNS = 4096;
const BYTES_PER_COLUMN = KB;

interface ReadAhead {
  buffer: ScanBuffer;
  /** Where its scan starts, and its task, unless it has no whole line. */
  from: number;
  task?: Task;
}

export class Scanner {
  readonly #workspace: Workspace;
  readonly #driver: ScanDriver;
  readonly #bufferSize: number;
  readonly #carry: ScanBuffer;
  readonly #idle: ScanBuffer[] = [];
  readonly #ahead: ReadAhead[] = [];
  #program!: CompiledProgram;
  /** The size of the carry buffer when it was last found to hold less than a record. */
  #unfinished = 0;
  #scanned = 0;

  constructor(
    workspace: Workspace,
    listener: ScanListener,
    maxRecord: number,
    bufferSize = workspace.threads.count > 1 ? SHARED_BUFFER_SIZE : BUFFER_SIZE,
  ) {
    this.#workspace = workspace;
    this.#driver = new ScanDriver(workspace.heap, listener, maxRecord);
    this.#bufferSize = bufferSize;
    this.#carry = new ScanBuffer(workspace.heap, 2 * bufferSize);
  }

  /** One text at a time. `onRowBoundary` hears of offsets at which a row starts and all earlier rows have been taken. */
  async *scan(
    text: Chunks,
    origin: Origin,
    program: CompiledProgram,
    onRowBoundary?: (offset: number) => void,
  ): AsyncGenerator<Block> {
    const { threads } = this.#workspace;
    const filler = new BufferFiller(text);
    const carry = this.#carry;
    let taken = 0;
    const { length: columns } = program.layout.fields;
    if (columns > MANY_COLUMNS) this.#workspace.heap.withhold(BYTES_PER_COLUMN * columns);
    this.#program = program;
    this.#driver.begin(origin, program);
    carry.set(L.SCAN_ARRAY, L.ARRAY_OUTSIDE);
    try {
      while (!filler.ended || this.#ahead.length > 0) {
        await this.#readAhead(filler, taken === 0);
        const next = this.#ahead[0];
        if (!next) continue;
        yield* this.#take(next);
        taken += next.buffer.size;
        this.#idle.push((this.#ahead.shift() as ReadAhead).buffer);
        if (!this.#driver.passing) onRowBoundary?.(taken - carry.size);
        await this.#workspace.yieldAndCheckAbort();
      }
      yield* this.#finish();
    } finally {
      for (const { buffer, task } of this.#ahead.splice(0)) {
        if (task !== undefined) threads.cancel(task);
        this.#idle.push(buffer);
      }
      carry.size = 0;
      this.#unfinished = 0;
      await filler.close();
    }
  }

  get #isSplittable(): boolean {
    return formatOf(this.#program.layout.dialect).isSplittable;
  }

  /** Fills scan buffers until every thread has work, or the input stalls. */
  async #readAhead(filler: BufferFiller, atStart: boolean): Promise<void> {
    const { heap, threads } = this.#workspace;
    while (!filler.ended && this.#ahead.length < (threads.started ? 2 * threads.count : 1)) {
      const buffer = this.#idle.pop() ?? new ScanBuffer(heap, this.#bufferSize);
      buffer.size = 0;
      const ahead: ReadAhead = { buffer, from: 0 };
      const isFirst = this.#ahead.push(ahead) === 1;
      await filler.fill(buffer, this.#bufferSize, isFirst);
      this.#scanned += buffer.size;
      if (this.#scanned >= WORTH_THREADS) threads.start();
      // Free JSON may have no line breaks, and what one of them means depends on all that came before.
      if (this.#isSplittable) ahead.from = atStart && isFirst ? buffer.start : buffer.nextLine(buffer.start);
      if (ahead.from !== 0) {
        buffer.prepare(this.#program, ahead.from, buffer.wholeLinesEnd(), 0);
        ahead.task = threads.submit('scan', buffer.task);
      }
      if (buffer.size < this.#bufferSize) return;
    }
  }

  async *#take(ahead: ReadAhead): AsyncGenerator<Block> {
    const { heap, threads } = this.#workspace;
    const { buffer, from, task } = ahead;
    const carry = this.#carry;
    const headEnd = from || buffer.end;
    carry.append(heap.slice(buffer.start, headEnd - buffer.start));
    yield* this.#scanCarry(task !== undefined, false);
    if (task === undefined) return;
    ahead.task = undefined;
    let rest = headEnd;
    if (carry.size === 0) {
      await threads.finish(task);
      yield* this.#driver.follow(buffer, false);
      rest = buffer.get(L.SCAN_AT);
    } else {
      threads.cancel(task);
    }
    carry.append(heap.slice(rest, buffer.end - rest));
  }

  /** Scans the carry buffer's whole rows and keeps the rest. `atRowEnd` says that a last CR is not half a CRLF. */
  *#scanCarry(atRowEnd: boolean, isLast: boolean, mode = 0): Generator<Block> {
    const carry = this.#carry;
    const driver = this.#driver;
    if (driver.passing) this.#passLongLine(atRowEnd);
    // A long record is tried again only when it has doubled, or the work would grow with its square.
    if (carry.size === 0 || (!isLast && carry.size < Math.min(2 * this.#unfinished, driver.maxLookahead))) return;
    if (carry.size > LONG_TEXT) this.#workspace.heap.withhold(COPIES_OF_LONG_TEXT * carry.size);
    const end = atRowEnd || !this.#isSplittable ? carry.end : carry.wholeLinesEnd();
    if (end > carry.start) {
      carry.prepare(this.#program, carry.start, end, mode);
      driver.scan(carry);
      yield* driver.follow(carry, isLast);
      carry.keepFrom(carry.get(L.SCAN_AT));
    }
    this.#unfinished = carry.size > this.#bufferSize ? carry.size : 0;
    if (carry.size > driver.maxLookahead) this.#giveUp(atRowEnd);
  }

  /** Rejects the first line of a record that is longer than the lookahead. */
  #giveUp(atRowEnd: boolean): void {
    this.#driver.rejectLongLine(this.#carry.nextLine(this.#carry.start) !== 0);
    this.#passLongLine(atRowEnd);
    this.#unfinished = 0;
  }

  #passLongLine(atRowEnd: boolean): void {
    const carry = this.#carry;
    const end = carry.lineEnd(carry.start);
    const next = carry.nextLine(carry.start) || (atRowEnd && end < carry.end ? carry.end : 0);
    this.#driver.pass(this.#workspace.heap.slice(carry.start, end - carry.start), next !== 0);
    carry.keepFrom(next || end);
  }

  *#finish(): Generator<Block> {
    const unterminated = this.#carry.terminate();
    yield* this.#scanCarry(true, true, unterminated ? L.MODE_UNTERMINATED : 0);
    if (this.#driver.passing) this.#driver.pass(Buffer.alloc(0), true);
    if (this.#carry.get(L.SCAN_ARRAY) !== L.ARRAY_OUTSIDE) throw this.#driver.unclosedArray();
    this.#driver.end();
  }

  free(): void {
    for (const buffer of [this.#carry, ...this.#idle.splice(0)]) buffer.free();
    this.#driver.free();
  }
}
