// The header of a zstd frame (RFC 8878): a magic number of four bytes, a descriptor byte, and then up to three fields,
// for the window, the dictionary and the size of the content.

const MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a50;
export const DESCRIPTOR_AT = 4;
const WINDOW_AT = 5;
export const LONGEST_HEADER = 18;
export const CHECKSUM_SIZE = 4;

/** Bits of the descriptor. A single segment has no window field, since its window is its content. */
export const HAS_CHECKSUM = 0x04;
const SINGLE_SEGMENT = 0x20;
const LEAST_WINDOW_LOG = 10;

export interface FrameHeader {
  window: number;
  /** Unknown if the frame was written from a pipe. */
  contentSize: number | undefined;
}

export function isDataFrame(header: Buffer): boolean {
  return header.readUInt32LE(0) === MAGIC;
}

export function isSkippableFrame(header: Buffer): boolean {
  return (header.readUInt32LE(0) & ~0xf) === SKIPPABLE_MAGIC;
}

function fieldSizes(header: Buffer): { window: number; dictionary: number; content: number } {
  const descriptor = header.readUInt8(DESCRIPTOR_AT);
  const window = descriptor & SINGLE_SEGMENT ? 0 : 1;
  return { window, dictionary: [0, 1, 2, 4][descriptor & 3] ?? 0, content: [1 - window, 2, 4, 8][descriptor >> 6] ?? 0 };
}

/** How much of a frame must be at hand before it is decoded, as far as its first bytes tell. */
export function headerSize(start: Buffer): number {
  if (start.length < WINDOW_AT || !isDataFrame(start)) return WINDOW_AT;
  const { window, dictionary, content } = fieldSizes(start);
  return WINDOW_AT + window + dictionary + content;
}

function readContentSize(field: Buffer): number | undefined {
  if (field.length === 0) return undefined;
  const size = field.reduceRight((sum, byte) => sum * 256 + byte, 0);
  return field.length === 2 ? size + 256 : size;
}

/** `header` is exactly the header of a data frame. */
export function parseHeader(header: Buffer): FrameHeader {
  const sizes = fieldSizes(header);
  const contentSize = readContentSize(header.subarray(header.length - sizes.content));
  if (sizes.window === 0) return { window: contentSize ?? 0, contentSize };
  // Five bits of exponent, then three of mantissa.
  const field = header.readUInt8(WINDOW_AT);
  return { window: 2 ** (LEAST_WINDOW_LOG + (field >> 3)) * (1 + (field & 7) / 8), contentSize };
}

/** Rewrites a header's window field as the first power of two that is at least `size`. */
export function setWindow(header: Buffer, size: number): void {
  header[WINDOW_AT] = (Math.ceil(Math.log2(size)) - LEAST_WINDOW_LOG) << 3;
}
