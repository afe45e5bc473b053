// Files and streams, whose format is found from their content.
import fs from 'node:fs';
import type { ForeignFile } from '../../dataset/foreign.ts';
import { type Chunks, fileChunks } from '../../formats/chunks.ts';
import { openText, SAMPLE, type Text } from '../../formats/text/open.ts';
import { type Preamble, readPreamble } from '../../formats/text/preamble.ts';
import type { Job } from '../../jobs/job.ts';
import { SPILL_MODE } from '../../shuffle/spill-file.ts';
import { ByteCounter, type Part, type TableSource } from './source.ts';

function open(job: Job, chunks: Chunks, name: string): Promise<Text> {
  return openText(chunks, name, { encoding: job.settings.encoding, notice: (message) => job.notice(message) });
}

/** Reads the heads of a table's files. One that is spelled just like the last is not looked into again. */
export class SourceOpener {
  readonly #job: Job;
  #last: { bytes: Buffer; preamble: Preamble } | undefined;

  constructor(job: Job) {
    this.#job = job;
  }

  async #readPreamble(text: Text, name: string, isPart = false): Promise<Preamble> {
    const job = this.#job;
    const sample = await text.chunks.peek(SAMPLE);
    if (this.#last?.bytes.equals(sample.subarray(0, this.#last.bytes.length))) {
      text.chunks.drop(this.#last.bytes.length);
      return this.#last.preamble;
    }
    const settings = isPart ? { ...job.settings, skip: job.settings.skip ?? 0 } : job.settings;
    const preamble = await readPreamble(job.heap, text, name, settings, (message) => job.notice(message));
    const { dropped } = text.chunks;
    const isTelling =
      preamble.schema.headerLine !== null && preamble.schema.columns.length > 1 && job.settings.comment === undefined;
    this.#last = isTelling && sample[dropped - 1] === 10 ? { bytes: sample.subarray(0, dropped), preamble } : undefined;
    return preamble;
  }

  /** A regular file, which stays closed until it is read. */
  async file({ path, size, columns, values, isPart }: ForeignFile): Promise<TableSource> {
    const job = this.#job;
    const first = await job.finding(`head of ${path}`, () =>
      this.#withText(path, async (text) => ({
        preamble: await this.#readPreamble(text, path, isPart),
        size: text.chunks.dropped,
      })),
    );
    const { schema, line, blanks } = first.preamble;
    const source: TableSource = { name: path, schema, pathColumns: columns, bytes: size, parts: () => [part] };
    const part: Part = {
      source,
      values,
      bytes: size,
      async open() {
        const byteCounter = new ByteCounter();
        const { chunks, decoding, offset } = await open(job, byteCounter.count(fileChunks(job, path)), path);
        await chunks.skip(first.size);
        return { chunks, origin: { name: path, line, decoding }, blanks, byteCounter, offset: offset + first.size };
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
  async stream(bytes: Chunks, name: string, size = Infinity): Promise<TableSource> {
    const job = this.#job;
    const byteCounter = new ByteCounter();
    const text = await open(job, byteCounter.count(bytes), name);
    const { schema, line, blanks } = await this.#readPreamble(text, name);
    const source: TableSource = { name, schema, pathColumns: [], bytes: size, parts: () => [part] };
    const start = await text.chunks.peek(SAMPLE);
    let copy: string | undefined;
    const part: Part = {
      source,
      values: [],
      bytes: size,
      async open(again) {
        let chunks: Chunks = copy === undefined ? text.chunks : byteCounter.count(fileChunks(job, copy));
        if (again && copy === undefined) chunks = copied(job, chunks, (copy = job.spillPath()));
        return { chunks, origin: { name, line, decoding: text.decoding }, blanks, byteCounter };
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
