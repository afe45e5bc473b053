// Prints the outputs of commands that run at the same time, one after another.

import fs from 'node:fs';
import { type Chunks, fileChunks } from '../../formats/chunks.ts';
import { SPILL_MODE, type Workspace } from '../../runtime/workspace.ts';
import { KB } from '../../sizes.ts';
import type { Partition } from '../../tables/read/table.ts';
import type { ByteSink } from '../../tables/write/sinks.ts';
import { type Collector, labelOf } from './collector.ts';

/** What all the outputs that wait may hold in memory. A line for each partition then needs no disk. */
const HELD_BYTES = 256 * KB;
/** Counted for each chunk, which is an object too. */
const CHUNK_COST = 256;

/** The part of an output that came before its turn: first in memory, then in a spill file. */
interface BufferedOutput {
  label: string;
  isAccepted: boolean;
  chunks: Buffer[];
  file?: string;
}

/** A sink that may be told where one output ends and the next begins. */
export interface OutputSink extends ByteSink {
  endOutput?(label: string): Promise<void>;
}

export class OrderedOutput implements Collector {
  readonly #workspace: Workspace;
  readonly #sink: OutputSink;
  /** The outputs that have begun, and whose turn is not over. */
  readonly #waiting = new Map<number, BufferedOutput>();
  #next = 0;
  #held = 0;

  constructor(workspace: Workspace, sink: OutputSink) {
    this.#workspace = workspace;
    this.#sink = sink;
  }

  /** Takes an output as fast as it comes, unless it is its turn. Indexes count from 0, with no gaps. */
  async take(partition: Partition, output: Chunks): Promise<void> {
    const { index } = partition;
    const buffered: BufferedOutput = { label: labelOf(partition), isAccepted: false, chunks: [] };
    this.#waiting.set(index, buffered);
    for await (const chunk of output) {
      if (index === this.#next) {
        await this.#print(buffered);
        await this.#sink.write(chunk);
      } else {
        this.#keep(buffered, chunk);
      }
    }
  }

  /** Passes the turn on, once the outputs before this one have done so. */
  async accept({ index }: Partition): Promise<void> {
    (this.#waiting.get(index) as BufferedOutput).isAccepted = true;
    for (let first = this.#waiting.get(this.#next); first?.isAccepted; first = this.#waiting.get(++this.#next)) {
      // While it is being printed, no other caller finds it.
      this.#waiting.delete(this.#next);
      await this.#print(first);
      await this.#sink.endOutput?.(first.label);
    }
  }

  finish(): Promise<void> {
    return this.#sink.finish();
  }

  #keep(buffered: BufferedOutput, chunk: Buffer): void {
    const cost = chunk.length + CHUNK_COST;
    if (buffered.file === undefined && this.#held + cost <= HELD_BYTES) {
      buffered.chunks.push(Buffer.from(chunk));
      this.#held += cost;
      return;
    }
    const file = buffered.file ?? this.#workspace.spillPath();
    buffered.file = file;
    this.#workspace.spilling(() => fs.appendFileSync(file, chunk, { mode: SPILL_MODE }));
    this.#workspace.spilledBytes += chunk.length;
  }

  async #print(buffered: BufferedOutput): Promise<void> {
    for (const chunk of buffered.chunks.splice(0)) {
      await this.#sink.write(chunk);
      this.#held -= chunk.length + CHUNK_COST;
    }
    if (buffered.file === undefined) return;
    for await (const chunk of fileChunks(this.#workspace, buffered.file)) {
      await this.#sink.write(chunk);
      await this.#workspace.yieldAndCheckAbort();
    }
    fs.rmSync(buffered.file);
    buffered.file = undefined;
  }
}
