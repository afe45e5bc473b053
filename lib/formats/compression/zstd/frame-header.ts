// The header of a zstd frame (RFC 8878): a magic number, a descriptor byte, and then up to three fields, for the window, the
// dictionary and the size of the content. A skippable frame has a magic number and its size.

const MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a50;
export const MAGIC_SIZE = 4;
export const SKIPPABLE_HEADER_SIZE = 8;
export const DESCRIPTOR_AT = 4;
const FIELDS_AT = 5;
export const CHECKSUM_SIZE = 4;

/** Bits of the descriptor. A single segment has no window field, since its window is its content. */
export const HAS_CHECKSUM = 0x04;
const RESERVED = 0x08;
const SINGLE_SEGMENT = 0x20;
const LEAST_WINDOW_LOG = 10;

export interface FrameHeader {
  size: number;
  window: number;
  /** Unknown if the frame was written from a pipe. */
  contentSize: number | undefined;
  hasChecksum: boolean;
  needsDictionary: boolean;
  isReserved: boolean;
}

export function isDataFrame(start: Buffer): boolean {
  return start.readUInt32LE(0) === MAGIC;
}

export function isSkippableFrame(start: Buffer): boolean {
  return (start.readUInt32LE(0) & ~0xf) === SKIPPABLE_MAGIC;
}

function readContentSize(field: Buffer): number | undefined {
  if (field.length === 0) return undefined;
  const size = field.reduceRight((sum, byte) => sum * 256 + byte, 0);
  return field.length === 2 ? size + 256 : size;
}

/** Five bits of exponent, then three of mantissa. */
function readWindow(field: number): number {
  return 2 ** (LEAST_WINDOW_LOG + (field >> 3)) * (1 + (field & 7) / 8);
}

/** Reads the header that a data frame starts with. Returns undefined if not all of it is there. */
export function parseHeader(start: Buffer): FrameHeader | undefined {
  const descriptor = start[DESCRIPTOR_AT] ?? 0;
  const windowBytes = descriptor & SINGLE_SEGMENT ? 0 : 1;
  const dictionaryAt = FIELDS_AT + windowBytes;
  const contentAt = dictionaryAt + ([0, 1, 2, 4][descriptor & 3] as number);
  const size = contentAt + ([1 - windowBytes, 2, 4, 8][descriptor >> 6] as number);
  if (start.length < size) return undefined;
  const contentSize = readContentSize(start.subarray(contentAt, size));
  return {
    size,
    window: windowBytes === 0 ? (contentSize as number) : readWindow(start.readUInt8(FIELDS_AT)),
    contentSize,
    hasChecksum: (descriptor & HAS_CHECKSUM) !== 0,
    needsDictionary: start.subarray(dictionaryAt, contentAt).some((byte) => byte !== 0),
    isReserved: (descriptor & RESERVED) !== 0,
  };
}
