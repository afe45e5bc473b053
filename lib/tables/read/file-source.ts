// Files and streams, whose format is found from their content.

import fs from 'node:fs';
import type { ForeignFile } from '../../dataset/foreign.ts';
import { type Chunks, fileChunks } from '../../formats/chunks.ts';
import { openText, SAMPLE, type Text } from '../../formats/text/open.ts';
import { type Preamble, readPreamble } from '../../formats/text/preamble.ts';
import { SPILL_MODE } from '../../runtime/workspace.ts';
import type { ReadContext } from './context.ts';
import { ByteCounter, type Part, type TableSource } from './source.ts';

/** A file inside an archive. */
export interface ArchivedFile {
  /** The archive's path. */
  archive: string;
  chunks(): AsyncGenerator<Buffer>;
}

/** Reads the heads of a table's files. One that is spelled just like the last is not looked into again. */
export class SourceOpener {
  readonly #context: ReadContext;
  #last: { bytes: Buffer; preamble: Preamble } | undefined;
  /** The memory that is set aside for a decompressor. A table's files are read in turn, so they share it. */
  #window = 0;

  constructor(context: ReadContext) {
    this.#context = context;
  }

  #openText(chunks: Chunks, name: string): Promise<Text> {
    const { settings, notices, workspace } = this.#context;
    return openText(chunks, name, {
      encoding: settings.encoding,
      notice: (message) => notices.notice(message),
      reserveWindow: (size) => (this.#window += workspace.setAside(size - this.#window)),
    });
  }

  async #readPreamble(text: Text, name: string, isPart = false): Promise<Preamble> {
    const context = this.#context;
    const sample = await text.chunks.peek(SAMPLE);
    if (this.#last?.bytes.equals(sample.subarray(0, this.#last.bytes.length))) {
      text.chunks.drop(this.#last.bytes.length);
      return this.#last.preamble;
    }
    const settings = isPart ? { ...context.settings, skip: context.settings.skip ?? 0 } : context.settings;
    const preamble = await readPreamble(context.workspace.heap, text, name, settings, (message) =>
      context.notices.notice(message),
    );
    const { dropped } = text.chunks;
    const isTelling =
      preamble.schema.headerLine !== null && preamble.schema.columns.length > 1 && context.settings.comment === undefined;
    this.#last = isTelling && sample[dropped - 1] === 10 ? { bytes: sample.subarray(0, dropped), preamble } : undefined;
    return preamble;
  }

  /** A regular file, which stays closed until it is read. The `path` of an archived one is only its name in messages. */
  async file({ path, size, columns, values, isPart }: ForeignFile, archived?: ArchivedFile): Promise<TableSource> {
    const context = this.#context;
    const read = (): AsyncGenerator<Buffer> => archived?.chunks() ?? fileChunks(context.workspace, path);
    const first = await context.findings.get(`head of ${path}`, () =>
      this.#withText(read(), path, async (text) => ({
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
      open: async () => {
        const byteCounter = new ByteCounter();
        const { chunks, decoding, offset } = await this.#openText(byteCounter.count(read()), path);
        await chunks.skip(first.size);
        const place = archived ? { archive: archived.archive } : { offset: offset + first.size };
        return { chunks, origin: { name: path, line, decoding }, blanks, byteCounter, ...place };
      },
      peek: (wanted) =>
        this.#withText(read(), path, async ({ chunks }) => (await chunks.peek(first.size + wanted)).subarray(first.size)),
    };
    return source;
  }

  async #withText<T>(file: AsyncGenerator<Buffer>, path: string, use: (text: Text) => Promise<T>): Promise<T> {
    try {
      const text = await this.#openText(file, path);
      return await use(text).finally(() => text.chunks.close());
    } finally {
      await file.return(undefined);
    }
  }

  /** What can be read only once. For a second pass, the first keeps a copy among the spills. */
  async stream(bytes: Chunks, name: string, size = Infinity): Promise<TableSource> {
    const context = this.#context;
    const byteCounter = new ByteCounter();
    const text = await this.#openText(byteCounter.count(bytes), name);
    const { schema, line, blanks } = await this.#readPreamble(text, name);
    const source: TableSource = { name, schema, pathColumns: [], bytes: size, parts: () => [part] };
    const start = await text.chunks.peek(SAMPLE);
    let copy: string | undefined;
    const part: Part = {
      source,
      values: [],
      bytes: size,
      async open(again) {
        let chunks: Chunks = copy === undefined ? text.chunks : byteCounter.count(fileChunks(context.workspace, copy));
        if (again && copy === undefined) chunks = copied(context, chunks, (copy = context.workspace.spillPath()));
        return { chunks, origin: { name, line, decoding: text.decoding }, blanks, byteCounter };
      },
      peek: async (wanted) => start.subarray(0, wanted),
    };
    return source;
  }
}

/** Copies what can be read only once to a spill file, for a format that is read from its end. Returns the file's path. */
export async function spool(context: ReadContext, chunks: Chunks): Promise<string> {
  const path = context.workspace.spillPath();
  for await (const _ of copied(context, chunks, path)) await context.workspace.yieldAndCheckAbort();
  return path;
}

async function* copied(context: ReadContext, chunks: Chunks, path: string): AsyncGenerator<Buffer> {
  const append = (bytes: Buffer | string): void =>
    context.workspace.spilling(() => fs.appendFileSync(path, bytes, { mode: SPILL_MODE }));
  append('');
  for await (const chunk of chunks) {
    append(chunk);
    context.workspace.spilledBytes += chunk.length;
    yield chunk;
  }
}
