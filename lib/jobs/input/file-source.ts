// Files and streams, whose format is found from their content.
import fs from 'node:fs';
import type { ForeignFile } from '../../dataset/foreign.ts';
import { type Chunks, fileChunks } from '../../formats/chunks.ts';
import { type Head, readHead } from '../../formats/head.ts';
import { openText, SAMPLE, type Text } from '../../formats/text.ts';
import { SPILL_MODE } from '../../shuffle/spool.ts';
import type { Job } from '../job.ts';
import { Meter, type Part, type Source } from './source.ts';

function open(job: Job, chunks: Chunks, name: string): Promise<Text> {
  return openText(chunks, name, { encoding: job.settings.encoding, notice: (message) => job.notice(message) });
}

/** Reads the heads of a table's files. One that is spelled just like the last is not looked into again. */
export class Sniffer {
  readonly #job: Job;
  #last: { bytes: Buffer; head: Head } | undefined;

  constructor(job: Job) {
    this.#job = job;
  }

  async #readHead(text: Text, name: string, isPart = false): Promise<Head> {
    const job = this.#job;
    const sample = await text.chunks.peek(SAMPLE);
    if (this.#last?.bytes.equals(sample.subarray(0, this.#last.bytes.length))) {
      text.chunks.drop(this.#last.bytes.length);
      return this.#last.head;
    }
    const settings = isPart ? { ...job.settings, skip: job.settings.skip ?? 0 } : job.settings;
    const head = await readHead(job.heap, text, name, settings, (message) => job.notice(message));
    const { dropped } = text.chunks;
    const isTelling = head.shape.headerLine !== null && head.shape.columns.length > 1 && job.settings.comment === undefined;
    this.#last = isTelling && sample[dropped - 1] === 10 ? { bytes: sample.subarray(0, dropped), head } : undefined;
    return head;
  }

  /** A regular file, which stays closed until it is read. */
  async file({ path, size, columns, values, isPart }: ForeignFile): Promise<Source> {
    const job = this.#job;
    const first = await job.finding(`head of ${path}`, () =>
      this.#withText(path, async (text) => ({
        head: await this.#readHead(text, path, isPart),
        size: text.chunks.dropped,
      })),
    );
    const { shape, line, blanks } = first.head;
    const source: Source = { name: path, shape, pathColumns: columns, bytes: size, parts: () => [part] };
    const part: Part = {
      source,
      values,
      bytes: size,
      async open() {
        const meter = new Meter();
        const { chunks, decoding, offset } = await open(job, meter.count(fileChunks(job, path)), path);
        await chunks.skip(first.size);
        return { chunks, origin: { name: path, line, decoding }, blanks, meter, offset: offset + first.size };
      },
      peek: (wanted) => this.#withText(path, async ({ chunks }) => (await chunks.peek(first.size + wanted)).subarray(first.size)),
    };
    return source;
  }

  async #withText<T>(path: string, use: (text: Text) => Promise<T>): Promise<T> {
    const file = fileChunks(this.#job, path);
    try {
      const text = await open(this.#job, file, path);
      return await use(text).finally(() => text.chunks.close());
    } finally {
      await file.return(undefined);
    }
  }

  /** What can be read only once. For a second pass, the first keeps a copy among the spills. */
  async stream(bytes: Chunks, name: string, size = Infinity): Promise<Source> {
    const job = this.#job;
    const meter = new Meter();
    const text = await open(job, meter.count(bytes), name);
    const { shape, line, blanks } = await this.#readHead(text, name);
    const source: Source = { name, shape, pathColumns: [], bytes: size, parts: () => [part] };
    const start = await text.chunks.peek(SAMPLE);
    let copy: string | undefined;
    const part: Part = {
      source,
      values: [],
      bytes: size,
      async open(again) {
        let chunks: Chunks = copy === undefined ? text.chunks : meter.count(fileChunks(job, copy));
        if (again && copy === undefined) chunks = copied(job, chunks, (copy = job.spillPath()));
        return { chunks, origin: { name, line, decoding: text.decoding }, blanks, meter };
      },
      peek: async (wanted) => start.subarray(0, wanted),
    };
    return source;
  }
}

async function* copied(job: Job, chunks: Chunks, path: string): AsyncGenerator<Buffer> {
  const append = (bytes: Buffer | string): void => job.spilling(() => fs.appendFileSync(path, bytes, { mode: SPILL_MODE }));
  append('');
  for await (const chunk of chunks) {
    append(chunk);
    job.spilledBytes += chunk.length;
    yield chunk;
  }
}
