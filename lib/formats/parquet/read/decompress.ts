// Decompresses pages: whole, or as a stream where a page is too large to hold.
import { carryCrc } from '../../../kernel/append.ts';
import { Region } from '../../../kernel/heap.ts';
import { KB } from '../../../sizes.ts';
import { release } from '../../../system/buffers.ts';
import { CHUNK, type Chunks } from '../../chunks.ts';
import { gzip } from '../../compression/gzip.ts';
import { zstd } from '../../compression/zstd/index.ts';
import * as L from '../layout/index.ts';
import type { ParquetDecoding } from './decoding.ts';
import type { Page } from './page-header.ts';

/** How far back snappy's own compressor looks. */
const SNAPPY_HISTORY = 64 * KB;

/** Thrown for a stream that is not what its codec makes. */
export class BadCompression extends Error {}

/** Whether the module decompresses this codec, and so can on any thread. */
export function isModuleCodec(codec: number): boolean {
  return codec !== L.GZIP && codec !== L.BROTLI && codec !== L.ZSTD;
}

export function setInflation(
  { workspace: { heap } }: ParquetDecoding,
  task: number,
  codec: number,
  input: Buffer,
  output: Buffer,
): void {
  heap.set(task, L.INFLATE_CODEC, codec);
  heap.set(task, L.INFLATE_IN, input.byteOffset);
  heap.set(task, L.INFLATE_IN_END, input.byteOffset + input.length);
  heap.set(task, L.INFLATE_HISTORY, output.byteOffset);
  heap.set(task, L.INFLATE_OUT, output.byteOffset);
  heap.set(task, L.INFLATE_OUT_END, output.byteOffset + output.length);
}

function inflateWithZlib(codec: number, input: Buffer, output: Buffer): void {
  const zlib = process.getBuiltinModule('node:zlib');
  const options = { maxOutputLength: output.length + 1, chunkSize: output.length + zlib.constants.Z_MIN_CHUNK };
  const bytes = codec === L.GZIP ? zlib.unzipSync(input, options) : zlib.brotliDecompressSync(input, options);
  if (bytes.length !== output.length) throw new BadCompression();
  if (bytes.length > 0) output.fill(bytes);
  release(bytes);
}

/** Fills `output` exactly. Both are in the heap, and `task` is room for an `INFLATE_` task. */
export async function decompressWhole(
  decoding: ParquetDecoding,
  task: number,
  codec: number,
  input: Buffer,
  output: Buffer,
): Promise<void> {
  if (isModuleCodec(codec)) {
    setInflation(decoding, task, codec, input, output);
    if (!decoding.module.exports.inflate(task)) throw new BadCompression();
  } else if (codec === L.ZSTD) {
    const { decompressBlock } = await import('../../compression/zstd/decompress.ts');
    decompressBlock(decoding.workspace, input, output, decoding.file.name);
  } else {
    try {
      inflateWithZlib(codec, input, output);
    } catch (cause) {
      throw new BadCompression('', { cause });
    }
  }
}

/** A page's bytes as stored, from an offset on. */
async function* storedChunks({ file, workspace }: ParquetDecoding, page: Page, offset: number, end = page.storedSize): Chunks {
  const buffer = Buffer.allocUnsafe(CHUNK);
  for (let at = offset; at < end; at += CHUNK) {
    yield file.read(buffer.subarray(0, end - at), page.start + at);
    await workspace.yieldAndCheckAbort();
  }
}

export async function checksumOf(decoding: ParquetDecoding, page: Page): Promise<number> {
  let crc = 0;
  for await (const chunk of storedChunks(decoding, page, 0)) crc = carryCrc(crc, chunk);
  return crc;
}

async function* brotliChunks(source: Chunks): Chunks {
  const inflater = process.getBuiltinModule('node:zlib').createBrotliDecompress({ chunkSize: CHUNK });
  async function* copies(): Chunks {
    for await (const chunk of source) yield Buffer.from(chunk);
  }
  try {
    // An error in the pipeline destroys the inflater, and so is thrown here.
    yield* process.getBuiltinModule('node:stream').pipeline(copies(), inflater, () => {});
  } catch (cause) {
    throw (cause as NodeJS.ErrnoException).errno === undefined ? cause : new BadCompression('', { cause });
  }
}

/** Stops short at a copy from further back than it keeps, or at a literal that is longer than its buffers. */
function* snappyChunks(decoding: ParquetDecoding, task: number, page: Page): Generator<Buffer> {
  const { heap } = decoding.workspace;
  const room = new Region(heap, 2 * CHUNK + SNAPPY_HISTORY);
  const output = room.at + CHUNK + SNAPPY_HISTORY;
  const end = page.start + page.storedSize;
  const read = (from: number): Buffer => decoding.file.read(heap.slice(room.at, Math.min(CHUNK, end - from)), from);
  try {
    let position = page.start + page.plainSize;
    // The stream starts with its size.
    position += read(position).findIndex((byte) => byte < 0x80) + 1;
    for (let kept = 0; position < end; ) {
      setInflation(decoding, task, L.SNAPPY, read(position), heap.slice(output, CHUNK));
      heap.set(task, L.INFLATE_HISTORY, output - kept);
      const size = decoding.module.exports.inflateSnappyPiece(task) ? heap.get(task, L.INFLATE_OUT) - output : 0;
      if (size === 0) return;
      position += heap.get(task, L.INFLATE_IN) - room.at;
      yield heap.slice(output, size);
      kept = Math.min(kept + size, SNAPPY_HISTORY);
      heap.bytes.copyWithin(output - kept, output + size - kept, output + size);
    }
  } finally {
    room.free();
  }
}

async function* wholeChunk(decoding: ParquetDecoding, task: number, page: Page, skipped: number): Chunks {
  const { heap } = decoding.workspace;
  const [storedSize, size] = [page.storedSize - page.plainSize, page.size - page.plainSize];
  const room = new Region(heap, storedSize + size);
  try {
    const input = decoding.file.read(heap.slice(room.at, storedSize), page.start + page.plainSize);
    await decompressWhole(decoding, task, page.codec, input, heap.slice(room.at + storedSize, size));
    yield heap.slice(room.at + storedSize + skipped, size - skipped);
  } finally {
    room.free();
  }
}

/** All of a compressed page, a chunk at a time. The caller checks the size. What cannot stream is held for a moment. */
export async function* decompressStream(decoding: ParquetDecoding, task: number, page: Page): Chunks {
  const { codec, plainSize } = page;
  yield* storedChunks(decoding, page, 0, plainSize);
  if (!isModuleCodec(codec)) {
    const source = storedChunks(decoding, page, plainSize);
    const { name } = decoding.file;
    return yield* codec === L.BROTLI
      ? brotliChunks(source)
      : (codec === L.GZIP ? gzip : zstd).decompress(source, name, decoding.workspace);
  }
  let streamed = 0;
  for (const chunk of codec === L.SNAPPY ? snappyChunks(decoding, task, page) : []) {
    streamed += chunk.length;
    yield chunk;
  }
  if (streamed < page.size - plainSize) yield* wholeChunk(decoding, task, page, streamed);
}
