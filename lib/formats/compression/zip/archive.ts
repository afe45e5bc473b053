// Reads zip: the files of an archive, and the bytes of one of them.
import { quoted, RpartError } from '../../../errors.ts';
import { carryCrc } from '../../../kernel/append.ts';
import type { Workspace } from '../../../runtime/workspace.ts';
import { type Chunks, fileChunks } from '../../chunks.ts';
import { badData } from '../compression.ts';
import { gunzip } from '../gzip.ts';
import { readEntries, type ZipEntry } from './directory.ts';

export type { ZipEntry };

const STORED = 0;
const DEFLATED = 8;
const OTHER_METHODS: Record<number, string> = { 9: 'Deflate64', 12: 'bzip2', 14: 'LZMA', 93: 'zstd', 95: 'xz', 98: 'PPMd' };
/** A gzip header with no name and no time. */
const GZIP_HEADER = Buffer.of(0x1f, 0x8b, DEFLATED, 0, 0, 0, 0, 0, 0, 0);

/** Documents that are zip archives inside, each known by the names that it must have. */
const OFFICE_FILES: [string[], string][] = [
  [['xl/workbook.xml'], 'an xlsx workbook'],
  [['xl/workbook.bin'], 'an xlsb workbook'],
  [['[Content_Types].xml', '_rels/.rels'], 'an Office document'],
  [['mimetype', 'content.xml'], 'an OpenDocument file, such as an ods spreadsheet'],
  [['Index/Document.iwa'], 'a Numbers, Pages or Keynote document'],
];

/** Unzipping would keep one of the two, and which is meant cannot be known. */
function refuseRepeatedNames(entries: readonly ZipEntry[], name: string): void {
  const names = entries.map((entry) => entry.name).sort();
  const repeated = names.find((entryName, index) => entryName === names[index + 1]);
  if (repeated !== undefined) throw badData(name, 'zip', `has two files named ${quoted(repeated)}; unzip the one that is meant`);
}

/** The files of the archive at `path`, which messages call `name`. */
export async function listZip(workspace: Workspace, path: string, name: string): Promise<ZipEntry[]> {
  const entries = await readEntries(workspace, path, name);
  const has = (wanted: string): boolean => entries.some((entry) => entry.name === wanted);
  const kind = OFFICE_FILES.find(([names]) => names.every(has))?.[1];
  if (kind) throw new RpartError('BAD_INPUT', `${name} is a binary file: it is ${kind}; export it as CSV`, { file: name });
  refuseRepeatedNames(entries, name);
  return entries;
}

function refuseUnreadable({ isEncrypted, isLink, method }: ZipEntry, name: string): void {
  const refuse = (what: string): never => {
    throw badData(name, 'zip', `is ${what}, which is not supported; unzip it`);
  };
  if (isEncrypted) refuse('encrypted');
  if (isLink) refuse('a symbolic link');
  if (method !== STORED && method !== DEFLATED) refuse(`compressed with ${OTHER_METHODS[method] ?? `method ${method}`}`);
}

async function* firstBytes(source: Chunks, size: number, name: string): AsyncGenerator<Buffer> {
  let left = size;
  if (left === 0) return;
  for await (const chunk of source) {
    yield chunk.subarray(0, left);
    left -= chunk.length;
    if (left <= 0) return;
  }
  throw badData(name, 'zip', 'is cut off');
}

async function* checkStored(source: Chunks, entry: ZipEntry, name: string): AsyncGenerator<Buffer> {
  let crc = 0;
  for await (const chunk of source) {
    crc = carryCrc(crc, chunk);
    yield chunk;
  }
  if (crc !== entry.crc) throw badData(name, 'zip', 'is damaged (incorrect data check)');
}

/** gzip is deflate between a header and the same CRC, so zlib can check that in the thread pool too. */
async function* asGzip(deflated: Chunks, { crc, size }: ZipEntry): AsyncGenerator<Buffer> {
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(crc, 0);
  trailer.writeUInt32LE(size % 2 ** 32, 4);
  yield GZIP_HEADER;
  yield* deflated;
  yield trailer;
}

async function* inflate(source: Chunks, entry: ZipEntry, name: string): AsyncGenerator<Buffer> {
  try {
    yield* gunzip(asGzip(source, entry), name);
  } catch (error) {
    if (!(error instanceof RpartError && error.code === 'BAD_INPUT' && error.cause instanceof Error)) throw error;
    throw badData(name, 'zip', `is damaged (${error.cause.message})`, error.cause);
  }
}

/** The bytes of one file, which messages call `name`. The archive is open only while they are being read. */
export async function* entryChunks(workspace: Workspace, path: string, entry: ZipEntry, name: string): AsyncGenerator<Buffer> {
  refuseUnreadable(entry, name);
  const compressed = firstBytes(fileChunks(workspace, path, entry.offset), entry.compressedSize, name);
  // Some programs call an empty file deflated, and write nothing for it.
  const decode = entry.method === DEFLATED && entry.compressedSize > 0 ? inflate : checkStored;
  let size = 0;
  for await (const chunk of decode(compressed, entry, name)) {
    size += chunk.length;
    if (size > entry.size) break;
    yield chunk;
  }
  if (size !== entry.size) throw badData(name, 'zip', 'is damaged (incorrect length check)');
}
