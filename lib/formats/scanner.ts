// Turns text into blocks, on as many threads as there are.
//
// The text is cut into slots at no particular place. Each is scanned ahead, from its first line break to
// its last, on the guess that the first one ends a row. The slots are then taken in order: what lies
// between two scans is gathered in the seam and scanned there. If the seam ends with a whole row, the
// guess was right; if not, the scan is dropped and that slot's text joins the seam.
import type { Block } from '../blocks.ts';
import * as L from '../kernel/layout.ts';
import type { Task } from '../kernel/threads.ts';
import { KB, MB } from '../sizes.ts';
import type { Workspace } from '../workspace.ts';
import { Attendant, type Origin, type Witness } from './attendant.ts';
import type { Chunks } from './chunks.ts';
import { Feeder } from './feeder.ts';
import type { CompiledPlan } from './plan.ts';
import { Slot } from './slot.ts';

/** A worker takes about as long to start as this takes to scan. */
export const WORTH_THREADS = 8 * MB;

/** Each slot costs as much in JavaScript as 50 KB do in the kernel. Larger ones than these would only take memory. */
const SLOT = 512 * KB;
const SHARED_SLOT = MB;

interface Ahead {
  slot: Slot;
  /** Where its scan starts, and its task, unless it has no whole line. */
  from: number;
  task?: Task;
}

export class Scanner {
  readonly #space: Workspace;
  readonly #attendant: Attendant;
  readonly #slotSize: number;
  readonly #seam: Slot;
  readonly #idle: Slot[] = [];
  readonly #ahead: Ahead[] = [];
  #plan!: CompiledPlan;
  /** The size of the seam when it was last found to hold less than a record. */
  #unfinished = 0;
  #scanned = 0;

  constructor(space: Workspace, witness: Witness, maxRecord: number, slotSize = space.threads.count > 1 ? SHARED_SLOT : SLOT) {
    this.#space = space;
    this.#attendant = new Attendant(space.heap, witness, maxRecord);
    this.#slotSize = slotSize;
    this.#seam = new Slot(space.heap, 2 * slotSize);
  }

  /** One text at a time. `onSettled` hears of offsets at which a row starts and all earlier rows have been taken. */
  async *scan(text: Chunks, origin: Origin, plan: CompiledPlan, onSettled?: (offset: number) => void): AsyncGenerator<Block> {
    const { threads } = this.#space;
    const feeder = new Feeder(text);
    const seam = this.#seam;
    let taken = 0;
    this.#plan = plan;
    this.#attendant.begin(origin, plan);
    seam.set(L.SCAN_ARRAY, L.ARRAY_OUTSIDE);
    try {
      while (!feeder.ended || this.#ahead.length > 0) {
        await this.#readAhead(feeder, taken === 0);
        const next = this.#ahead[0];
        if (!next) continue;
        yield* this.#take(next);
        taken += next.slot.size;
        this.#idle.push((this.#ahead.shift() as Ahead).slot);
        if (!this.#attendant.passing) onSettled?.(taken - seam.size);
        await this.#space.breathe();
      }
      yield* this.#finish();
    } finally {
      for (const { slot, task } of this.#ahead.splice(0)) {
        if (task !== undefined) threads.cancel(task);
        this.#idle.push(slot);
      }
      seam.size = 0;
      this.#unfinished = 0;
      await feeder.close();
    }
  }

  /** Fills slots until every thread has work, or the input stalls. */
  async #readAhead(feeder: Feeder, atStart: boolean): Promise<void> {
    const { heap, threads } = this.#space;
    while (!feeder.ended && this.#ahead.length < (threads.started ? 2 * threads.count : 1)) {
      const slot = this.#idle.pop() ?? new Slot(heap, this.#slotSize);
      slot.size = 0;
      const ahead: Ahead = { slot, from: 0 };
      const isFirst = this.#ahead.push(ahead) === 1;
      await feeder.fill(slot, this.#slotSize, isFirst);
      this.#scanned += slot.size;
      if (this.#scanned >= WORTH_THREADS) threads.start();
      // Free JSON may have no line breaks, and what one of them means depends on all that came before.
      if (this.#plan.layout.dialect.format !== 'json') ahead.from = atStart && isFirst ? slot.start : slot.nextLine(slot.start);
      if (ahead.from !== 0) {
        slot.prepare(this.#plan, ahead.from, slot.wholeLinesEnd(), 0);
        ahead.task = threads.submit('scan', slot.task);
      }
      if (slot.size < this.#slotSize) return;
    }
  }

  async *#take(ahead: Ahead): AsyncGenerator<Block> {
    const { heap, threads } = this.#space;
    const { slot, from, task } = ahead;
    const seam = this.#seam;
    const headEnd = from || slot.end;
    seam.append(heap.slice(slot.start, headEnd - slot.start));
    yield* this.#scanSeam(task !== undefined, false);
    if (task === undefined) return;
    ahead.task = undefined;
    let rest = headEnd;
    if (seam.size === 0) {
      await threads.finish(task);
      yield* this.#attendant.follow(slot, false);
      rest = slot.get(L.SCAN_AT);
    } else {
      threads.cancel(task);
    }
    seam.append(heap.slice(rest, slot.end - rest));
  }

  /** Scans the seam's whole rows and keeps the rest. `atRowEnd` says that a last CR is not half a CRLF. */
  *#scanSeam(atRowEnd: boolean, isLast: boolean, mode = 0): Generator<Block> {
    const seam = this.#seam;
    const attendant = this.#attendant;
    if (attendant.passing) this.#passLongLine(atRowEnd);
    // A long record is tried again only when it has doubled, or the work would grow with its square.
    if (seam.size === 0 || (!isLast && seam.size < Math.min(2 * this.#unfinished, attendant.patience))) return;
    const end = atRowEnd || this.#plan.layout.dialect.format === 'json' ? seam.end : seam.wholeLinesEnd();
    if (end > seam.start) {
      seam.prepare(this.#plan, seam.start, end, mode);
      attendant.scan(seam);
      yield* attendant.follow(seam, isLast);
      seam.keepFrom(seam.get(L.SCAN_AT));
    }
    this.#unfinished = seam.size > this.#slotSize ? seam.size : 0;
    if (seam.size > attendant.patience) this.#giveUp(atRowEnd);
  }

  /** Rejects the first line of a record that has outgrown all patience. */
  #giveUp(atRowEnd: boolean): void {
    this.#attendant.rejectLongLine(this.#seam.nextLine(this.#seam.start) !== 0);
    this.#passLongLine(atRowEnd);
    this.#unfinished = 0;
  }

  #passLongLine(atRowEnd: boolean): void {
    const seam = this.#seam;
    const end = seam.lineEnd(seam.start);
    const next = seam.nextLine(seam.start) || (atRowEnd && end < seam.end ? seam.end : 0);
    this.#attendant.pass(this.#space.heap.slice(seam.start, end - seam.start), next !== 0);
    seam.keepFrom(next || end);
  }

  *#finish(): Generator<Block> {
    const unterminated = this.#seam.terminate();
    yield* this.#scanSeam(true, true, unterminated ? L.MODE_UNTERMINATED : 0);
    if (this.#attendant.passing) this.#attendant.pass(Buffer.alloc(0), true);
    if (this.#seam.get(L.SCAN_ARRAY) !== L.ARRAY_OUTSIDE) throw this.#attendant.unclosedArray();
  }

  free(): void {
    for (const slot of [this.#seam, ...this.#idle.splice(0)]) slot.free();
    this.#attendant.free();
  }
}
