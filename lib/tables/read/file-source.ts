// Files and streams, whose format is found from their content.

import fs from 'node:fs';
import type { ForeignFile } from '../../dataset/foreign.ts';
import { type Chunks, fileChunks } from '../../formats/chunks.ts';
import { skipLastRows } from '../../formats/decoders/index.ts';
import type { FormatName } from '../../formats/format.ts';
import { FORMATS, formatOfName, isTypedFormat } from '../../formats/index.ts';
import { doubtsAtEnd } from '../../formats/text/endings.ts';
import { KnownPreamble } from '../../formats/text/known-preamble.ts';
import { openText, SAMPLE, type Text } from '../../formats/text/open.ts';
import { type Preamble, readPreamble, skipPreamble } from '../../formats/text/preamble.ts';
import { SPILL_MODE, type Workspace } from '../../runtime/workspace.ts';
import type { ReadContext } from './context.ts';
import { ParquetOpener } from './parquet-source.ts';
import { ByteCounter, type Part, type TableSource } from './source.ts';

/** Its magic twice, and the size of its footer. */
const SHORTEST_PARQUET = 12;

/** A file inside an archive. */
export interface ArchivedFile {
  /** The archive's path. */
  archive: string;
  chunks(): AsyncGenerator<Buffer>;
}

/** Opens a table's files and streams, and reads what stands above their rows. */
export class SourceOpener {
  readonly #context: ReadContext;
  readonly #isStreaming: boolean;
  readonly #known = new KnownPreamble();
  readonly #parquet: ParquetOpener;
  /** The memory that is set aside for a decompressor. A table's files are read in turn, so they share it. */
  #window = 0;

  /** `isStreaming` says that the job passes each row on as it comes, so it should not wait for a sample if it need not. */
  constructor(context: ReadContext, isStreaming = false) {
    this.#context = context;
    this.#isStreaming = isStreaming;
    this.#parquet = new ParquetOpener(context);
  }

  #openText(chunks: Chunks, name: string, flows = false): Promise<Text> {
    const { settings, notices, workspace } = this.#context;
    // Gigabytes may go by before the first row of --records.
    return openText(settings.records === undefined ? chunks : abortable(workspace, chunks), name, {
      workspace,
      encoding: settings.encoding,
      flows,
      notice: (message) => notices.notice(message),
      reserveWindow: (size) => (this.#window += workspace.setAside(size - this.#window)),
    });
  }

  #readPreamble(text: Text, name: string, isPart = false): Promise<Preamble> {
    const { settings, notices, workspace } = this.#context;
    const own = isPart ? { ...settings, skip: settings.skip ?? 0 } : settings;
    return this.#known.read(text, own, () => readPreamble(workspace.heap, text, name, own, (message) => notices.notice(message)));
  }

  /** A file that is too short to show what it is goes by its name, so that one which is cut off is not taken for text. */
  #isParquet({ typedFormat }: Text, name: string, size: number): boolean {
    const isNamed = size < SHORTEST_PARQUET && isTypedFormat(formatOfName(name));
    return isNamed || isTypedFormat(typedFormat ?? this.#context.settings.format);
  }

  /** A regular file, which stays closed until it is read. The `path` of an archived one is only its name in messages. */
  async file({ path, size, columns, values, isPart }: ForeignFile, archived?: ArchivedFile): Promise<TableSource> {
    const { findings, settings, workspace } = this.#context;
    const read = (): AsyncGenerator<Buffer> => archived?.chunks() ?? fileChunks(workspace, path);
    const { preamble, isTranscoded } = await findings.get(`head of ${path}`, () =>
      this.#withText(read(), path, async (text) => ({
        preamble: this.#isParquet(text, path, size) ? undefined : await this.#readPreamble(text, path, isPart),
        isTranscoded: text.decoding.transcoded,
      })),
    );
    if (!preamble) {
      const isPacked = archived !== undefined || isTranscoded;
      const copy = isPacked ? await this.#withText(read(), path, ({ chunks }) => spool(this.#context, chunks)) : undefined;
      return this.#parquet.file({ path, size, columns, values }, copy);
    }
    const { schema, line, blanks, checks } = preamble;
    // The last row of a part is not the last of a table.
    const doubtAtEnd = doubtsAtEnd(path, preamble, !isPart && columns.length === 0);
    const access = archived || isTranscoded || settings.skipLast ? undefined : 'plain';
    const source: TableSource = { name: path, schema, checks, access, pathColumns: columns, bytes: size, parts: () => [part] };
    const part: Part = {
      source,
      values,
      bytes: size,
      open: async () => {
        const byteCounter = new ByteCounter();
        const text = await this.#openText(byteCounter.count(read()), path);
        await skipPreamble(text, path, preamble, settings);
        const place = archived ? { archive: archived.archive } : { offset: text.offset + preamble.size };
        const origin = { name: path, line, decoding: text.decoding, doubtAtEnd };
        return { chunks: text.chunks, origin, blanks, byteCounter, ...place };
      },
      peek: (wanted) =>
        this.#withText(read(), path, async (text) => {
          await skipPreamble(text, path, preamble, settings);
          return text.chunks.peek(wanted);
        }),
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
    const { settings } = context;
    const flows = this.#isStreaming && size === Infinity && settings.format !== undefined && isLineByLine(settings.format);
    const byteCounter = new ByteCounter();
    const text = await this.#openText(byteCounter.count(bytes), name, flows);
    if (this.#isParquet(text, name, size)) {
      const copy = await spool(context, text.chunks);
      return this.#parquet.file({ path: name, size: fs.statSync(copy).size, columns: [], values: [] }, copy);
    }
    const preamble = await this.#readPreamble(text, name);
    const { schema, line, blanks, checks } = preamble;
    skipLastRows(text, name, schema.dialect, settings);
    const source: TableSource = { name, schema, checks, access: 'once', pathColumns: [], bytes: size, parts: () => [part] };
    const start = await (flows ? text.chunks.peekLine(SAMPLE) : text.chunks.peek(SAMPLE));
    // Standard input has a size if it is a file. The last row of a pipe may be where another program stopped.
    const doubtAtEnd = doubtsAtEnd(name, preamble, size < Infinity);
    let copy: string | undefined;
    const part: Part = {
      source,
      values: [],
      bytes: size,
      async open(again) {
        let chunks: Chunks = copy === undefined ? text.chunks : byteCounter.count(fileChunks(context.workspace, copy));
        if (again && copy === undefined) chunks = copied(context, chunks, (copy = context.workspace.spillPath()));
        return { chunks, origin: { name, line, decoding: text.decoding, doubtAtEnd }, blanks, byteCounter };
      },
      peek: async (wanted) => start.subarray(0, wanted),
    };
    return source;
  }
}

/** Whether each line is a row, with no header or separator that a sample would have to show. */
function isLineByLine(format: FormatName): boolean {
  return FORMATS[format].isSplittable && FORMATS[format].delimiter === '';
}

async function* abortable(workspace: Workspace, chunks: Chunks): Chunks {
  for await (const chunk of chunks) {
    yield chunk;
    await workspace.yieldAndCheckAbort();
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
