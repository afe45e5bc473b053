// Prints the outputs of commands that run at the same time, one after another.
import fs from 'node:fs';
import { type Chunks, fileChunks } from '../formats/chunks.ts';
import { SPILL_MODE } from '../shuffle/spool.ts';
import { KB } from '../sizes.ts';
import type { Workspace } from '../workspace.ts';
import type { Sink } from './output/sinks.ts';

/** What all the outputs that wait may hold in memory. A line for each partition then needs no disk. */
const HELD_BYTES = 256 * KB;
/** Counted for each chunk, which is an object too. */
const CHUNK_COST = 256;

/** The part of an output that came before its turn: first in memory, then in a spill file. */
interface Backlog {
  chunks: Buffer[];
  file?: string;
}

export class Turns {
  readonly #space: Workspace;
  readonly #sink: Sink;
  /** The outputs that are complete. */
  readonly #waiting = new Map<number, Backlog>();
  #next = 0;
  #held = 0;

  constructor(space: Workspace, sink: Sink) {
    this.#space = space;
    this.#sink = sink;
  }

  /** Takes an output as fast as it comes, unless it is its turn. Indexes count from 0, with no gaps. */
  async take(index: number, output: Chunks): Promise<Backlog> {
    const backlog: Backlog = { chunks: [] };
    for await (const chunk of output) {
      if (index === this.#next) {
        await this.#print(backlog);
        await this.#sink.write(chunk);
      } else {
        this.#keep(backlog, chunk);
      }
    }
    return backlog;
  }

  /** Passes the turn on, once the outputs before this one have done so. */
  async pass(index: number, backlog: Backlog): Promise<void> {
    this.#waiting.set(index, backlog);
    for (let first = this.#waiting.get(this.#next); first; first = this.#waiting.get(++this.#next)) {
      // While it is being printed, no other caller finds it.
      this.#waiting.delete(this.#next);
      await this.#print(first);
    }
  }

  #keep(backlog: Backlog, chunk: Buffer): void {
    const cost = chunk.length + CHUNK_COST;
    if (backlog.file === undefined && this.#held + cost <= HELD_BYTES) {
      backlog.chunks.push(Buffer.from(chunk));
      this.#held += cost;
      return;
    }
    const file = backlog.file ?? this.#space.spillPath();
    backlog.file = file;
    this.#space.spilling(() => fs.appendFileSync(file, chunk, { mode: SPILL_MODE }));
    this.#space.spilledBytes += chunk.length;
  }

  async #print(backlog: Backlog): Promise<void> {
    for (const chunk of backlog.chunks.splice(0)) {
      await this.#sink.write(chunk);
      this.#held -= chunk.length + CHUNK_COST;
    }
    if (backlog.file === undefined) return;
    for await (const chunk of fileChunks(this.#space, backlog.file)) {
      await this.#sink.write(chunk);
      await this.#space.breathe();
    }
    fs.rmSync(backlog.file);
    backlog.file = undefined;
  }
}
