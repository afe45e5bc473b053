// Joins pieces side by side, each on one thread from its reading to the writing of its matches.
import * as L from '../../kernel/layout/index.ts';
import type { Task } from '../../kernel/threads.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { clamp, KB, MB } from '../../sizes.ts';
import type { RowArena } from '../row-arena.ts';
import { type Run, RunHandle, RunReader, removeRun } from '../run.ts';
import { SPILL_BUFFER } from '../spill-file.ts';
import type { Piece } from './hash-partition.ts';
import { PROBE_ROOM, Probe } from './probe.ts';
import { type Join, type JoinRules, matchesOnly } from './rules.ts';
import { newTable } from './table.ts';

/** What a task holds besides its table: two readers, two probes and some lists. */
const TASK_BUFFERS = 2.5 * MB;
/** A task fills its table without a pause, and this much takes a fraction of a second. */
const LARGEST_TABLE = 256 * MB;
/** The most that a table spends on a row besides its frame, while its index grows. */
const ROW_OVERHEAD = 64;
/** With a second task each, no thread waits for the main one to hand it the next. */
const TASKS_PER_THREAD = 2;

/** The two sides of a piece, and the runs that get what it gives. */
export interface PiecePair {
  right: Piece;
  keys: Piece;
  matches: Run;
  unmatched: Run;
}

/** The memory for one piece after another. */
class PieceTask {
  readonly #workspace: Workspace;
  readonly #address: number;
  readonly #table: RowArena;
  readonly #probes: Probe[];
  readonly #bufferSize: number;
  #current: { pair: PiecePair; readers: RunReader[]; writers: RunHandle[] } | undefined;
  #task: Task | undefined;

  constructor(workspace: Workspace, rules: JoinRules, tableSize: number, bufferSize: number) {
    const { heap } = workspace;
    this.#workspace = workspace;
    this.#bufferSize = bufferSize;
    this.#table = newTable(heap, tableSize, rules);
    this.#probes = [new Probe(heap, matchesOnly(rules), this.#table.address)];
    if (rules.unmatchedRight) this.#probes.push(Probe.ofUnmatched(heap, rules, this.#table.address));
    this.#address = heap.allocateZeroed(L.PIECE_BYTES);
    this.#setAddresses([L.PIECE_MATCHES_PROBE, L.PIECE_UNMATCHED_PROBE], this.#probes);
    heap.set(this.#address, L.PIECE_ROWS, heap.allocate(L.PIECE_CAPACITY * L.ROW_BYTES));
  }

  #setAddresses(fields: number[], parts: { address: number }[]): void {
    for (const [index, field] of fields.entries()) this.#workspace.heap.set(this.#address, field, parts[index]?.address ?? 0);
  }

  start(pair: PiecePair): void {
    const workspace = this.#workspace;
    // The right rows are read again if they turn out not to fit. The keys are read only if they do.
    const readers = [
      new RunReader(workspace, pair.right.run, this.#bufferSize, false),
      new RunReader(workspace, pair.keys.run, this.#bufferSize, true),
    ];
    const writers = [new RunHandle(workspace, pair.matches), new RunHandle(workspace, pair.unmatched)];
    this.#current = { pair, readers, writers };
    this.#setAddresses([L.PIECE_RIGHT, L.PIECE_KEYS, L.PIECE_MATCHES, L.PIECE_UNMATCHED], [...readers, ...writers]);
    this.#table.clear(pair.right.count);
    workspace.heap.set(this.#address, L.PIECE_STAGE, L.STAGE_BUILD);
    this.#task = workspace.threads.submit('joinPiece', this.#address);
  }

  /** Sees the piece in hand to its end, if there is one. Returns the piece if it was too large, and so is left as it was. */
  async finish(): Promise<PiecePair | undefined> {
    if (!this.#current) return undefined;
    const { heap, threads } = this.#workspace;
    const { pair, readers, writers } = this.#current;
    for (let task = this.#task; task !== undefined; task = this.#task) {
      this.#task = undefined;
      await threads.finish(task);
      for (const reader of readers) reader.check();
      // A row that is made of a right row is smaller than that.
      for (const writer of writers) writer.recordWrites(pair.right.run.largest ?? 0);
      await this.#workspace.yieldAndCheckAbort();
      if (heap.get(this.#address, L.PIECE_STAGE) === L.STAGE_PROBE) this.#task = threads.submit('joinPiece', this.#address);
    }
    this.#release();
    if (heap.get(this.#address, L.PIECE_STAGE) === L.STAGE_TOO_LARGE) return pair;
    for (const { run } of readers) removeRun(run);
    return undefined;
  }

  #release(): void {
    const { readers = [], writers = [] } = this.#current ?? {};
    for (const handle of [...readers, ...writers]) handle.free();
    this.#current = undefined;
  }

  free(): void {
    const { heap, threads } = this.#workspace;
    if (this.#task !== undefined) threads.cancel(this.#task);
    this.#release();
    for (const part of [this.#table, ...this.#probes]) part.free();
    heap.free(heap.get(this.#address, L.PIECE_ROWS), this.#address);
  }
}

/** As many tasks as have room for a piece that is somewhat larger than the usual one. */
function taskCount({ workspace: { threads }, memory }: Join, pairs: readonly PiecePair[]): number {
  const sizes = pairs.map(({ right }) => right.run.size + right.count * ROW_OVERHEAD).sort((a, b) => a - b);
  const usual = sizes[sizes.length >> 1] as number;
  return threads.started ? clamp(memory / (1.25 * usual + TASK_BUFFERS), 1, TASKS_PER_THREAD * threads.count) : 1;
}

/** Joins each piece that fits in a task's share of the memory and has no long rows. Returns the others. */
export async function joinSmallPieces(join: Join, pairs: readonly PiecePair[]): Promise<PiecePair[]> {
  const { workspace, rules, memory } = join;
  const count = taskCount(join, pairs);
  const buffers = Math.min(TASK_BUFFERS, memory / count / 8);
  const tableSize = Math.min(memory / count - buffers, LARGEST_TABLE);
  const isSmall = ({ right, keys }: PiecePair): boolean =>
    Math.max(right.run.largest ?? 0, keys.run.largest ?? 0) <= PROBE_ROOM && (right.run.size < tableSize || !rules.pairs);
  const others: (PiecePair | undefined)[] = pairs.filter((pair) => !isSmall(pair));
  const bufferSize = clamp(buffers / 4, KB, SPILL_BUFFER);
  const tasks = Array.from({ length: count }, () => new PieceTask(workspace, rules, tableSize, bufferSize));
  try {
    for (const pair of pairs.filter(isSmall)) {
      const oldest = tasks[0] as PieceTask;
      others.push(await oldest.finish());
      oldest.start(pair);
      tasks.push(tasks.shift() as PieceTask);
    }
    for (const task of tasks) others.push(await task.finish());
    return others.filter((pair) => pair !== undefined);
  } finally {
    for (const task of tasks) task.free();
  }
}
