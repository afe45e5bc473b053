// The list of a zip archive's files. yauzl parses the records. The checks here make sure that damage to them cannot
// hide a file, since no checksum covers them.
import fs from 'node:fs';
import type Yauzl from 'yauzl';
import { failedTo, isSystemError, RpartError } from '../../../errors.ts';
import type { Workspace } from '../../../runtime/workspace.ts';
import { KB } from '../../../sizes.ts';
import { importCommonJs } from '../../../system/common-js.ts';
import { openToRead } from '../../chunks.ts';
import { badData } from '../compression.ts';

/** All that is needed to read one file of an archive. */
export interface ZipEntry {
  /** With `/` between folders. It is whatever the archive says, so it must never be used as a path. */
  name: string;
  size: number;
  compressedSize: number;
  /** Where the compressed bytes start in the archive. */
  offset: number;
  method: number;
  crc: number;
  isEncrypted: boolean;
  /** A symbolic link, whose bytes are the path of its target. */
  isLink: boolean;
}

/** The last record has a fixed part, which ends with the size of the comment that follows it. */
const END_SIGNATURE = 'PK\x05\x06';
const END_SIZE = 22;
/** Room for the longest comment, and for as much padding. */
const TAIL_SIZE = END_SIZE + 128 * KB;
/** In zip64, two records come before the last: one that gives its own size after its signature, and a locator. */
const END64_SIGNATURE = 'PK\x06\x06';
const END64_PREFIX_SIZE = 12;
const LOCATOR_SIZE = 20;

const ENCRYPTED_FLAG = 0x01;
const UTF8_FLAG = 0x800;
const UNIX_HOST = 3;

/** Reads for yauzl from a descriptor that it does not own. */
function readerOf(yauzl: typeof Yauzl, fd: number): Yauzl.RandomAccessReader {
  class FileReader extends yauzl.RandomAccessReader {
    override read(buffer: Buffer, offset: number, length: number, position: number, done: (error: Error | null) => void): void {
      if (Number.isSafeInteger(position)) fs.read(fd, buffer, offset, length, position, done);
      else setImmediate(done, new Error('an offset is beyond its end'));
    }
  }
  return new FileReader();
}

function readAt(fd: number, position: number, size: number): Buffer {
  const bytes = Buffer.alloc(size);
  return bytes.subarray(0, fs.readSync(fd, bytes, 0, size, position));
}

/** Finds the last record. Zeros may follow it, as they do when an archive was written in blocks. */
function findEnd(fd: number, name: string): { start: number; end: number } {
  const { size } = fs.fstatSync(fd);
  const tailStart = Math.max(size - TAIL_SIZE, 0);
  const tail = readAt(fd, tailStart, size - tailStart);
  const start = tail.lastIndexOf(END_SIGNATURE, undefined, 'latin1');
  const isWhole = start >= 0 && start + END_SIZE <= tail.length;
  const end = isWhole ? start + END_SIZE + tail.readUInt16LE(start + END_SIZE - 2) : Infinity;
  if (end > tail.length) throw badData(name, 'zip', 'is cut off');
  if (tail.subarray(end).some((byte) => byte !== 0)) throw new Error('there is more after its end');
  return { start: tailStart + start, end: tailStart + end };
}

/** Whether only the closing records lie between two positions. If not, the count of files is wrong, or archives were joined. */
function adjoins(fd: number, directoryEnd: number, lastRecord: number): boolean {
  if (directoryEnd === lastRecord) return true;
  const prefix = readAt(fd, directoryEnd, END64_PREFIX_SIZE);
  if (prefix.length < END64_PREFIX_SIZE || prefix.toString('latin1', 0, 4) !== END64_SIGNATURE) return false;
  return directoryEnd + END64_PREFIX_SIZE + Number(prefix.readBigUInt64LE(4)) + LOCATOR_SIZE === lastRecord;
}

function nameOf(yauzl: typeof Yauzl, { generalPurposeBitFlag, fileNameRaw, extraFields }: Yauzl.Entry): string {
  // macOS and Linux write UTF-8 without saying so.
  const isUtf8 = process.getBuiltinModule('node:buffer').isUtf8(fileNameRaw);
  return yauzl.getFileNameLowLevel(isUtf8 ? UTF8_FLAG : generalPurposeBitFlag, fileNameRaw, extraFields, false);
}

function isLink({ versionMadeBy, externalFileAttributes }: Yauzl.Entry): boolean {
  return versionMadeBy >> 8 === UNIX_HOST && ((externalFileAttributes >>> 16) & fs.constants.S_IFMT) === fs.constants.S_IFLNK;
}

async function readDirectory(yauzl: typeof Yauzl, workspace: Workspace, fd: number, name: string): Promise<ZipEntry[]> {
  const { start, end } = findEnd(fd, name);
  const options = { lazyEntries: true, autoClose: false, decodeStrings: false, validateEntrySizes: false };
  const zip = await yauzl.fromRandomAccessReaderPromise(readerOf(yauzl, fd), end, options);
  const entries: ZipEntry[] = [];
  for await (const entry of zip.eachEntry()) {
    await workspace.yieldAndCheckAbort();
    const local = await zip.readLocalFileHeaderPromise(entry);
    if (!local.fileName.equals(entry.fileNameRaw)) throw new Error('a file has two different names');
    const entryName = nameOf(yauzl, entry);
    if (entryName.endsWith('/') && entry.uncompressedSize === 0) continue;
    entries.push({
      name: entryName,
      size: entry.uncompressedSize,
      compressedSize: entry.compressedSize,
      offset: local.fileDataStart,
      method: entry.compressionMethod,
      crc: entry.crc32,
      isEncrypted: (entry.generalPurposeBitFlag & ENCRYPTED_FLAG) !== 0,
      isLink: isLink(entry),
    });
  }
  if (!adjoins(fd, Number(zip.readEntryCursor), start)) throw new Error('its directory does not list all that it holds');
  return entries;
}

/** Files that share bytes let a small archive stand for a great many large files. */
function refuseOverlaps(entries: readonly ZipEntry[]): void {
  let end = 0;
  for (const { offset, compressedSize } of entries.toSorted((a, b) => a.offset - b.offset)) {
    if (offset <= end) throw new Error('two of its files overlap');
    end = offset + compressedSize;
  }
}

/** Every entry but the folders, in the order of the archive's directory. */
export async function readEntries(workspace: Workspace, path: string, name: string): Promise<ZipEntry[]> {
  const { default: yauzl } = await importCommonJs(() => import('yauzl'));
  const fd = openToRead(path);
  try {
    const entries = await readDirectory(yauzl, workspace, fd, name);
    refuseOverlaps(entries);
    return entries;
  } catch (error) {
    if (error instanceof RpartError || isSystemError(error)) throw failedTo(`read ${name}`, error);
    const { message } = error as Error;
    const isSplit = message.startsWith('multi-disk');
    throw badData(name, 'zip', isSplit ? 'is one part of a split archive; unzip it' : `is damaged (${message})`, error);
  } finally {
    fs.closeSync(fd);
  }
}
