import { RpartError } from '../../errors.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { formatSize, MB } from '../../sizes.ts';
import type { Chunks } from '../chunks.ts';

/** Asks for memory for a decoder's window, which is the recent output that it copies from. Returns how much it may have. */
export type ReserveWindow = (size: number) => number;

/** Every decoder may have a window of this size, as RFC 8878 advises. */
export const USUAL_WINDOW = 8 * MB;

/** A compression of whole files. A new one is a file that defines one of these, and an entry in `index.ts`. */
export interface Compression {
  name: string;
  /** With the dot. */
  extension: string;
  /** Matches the start of its files, read as Latin-1. */
  magic: RegExp;
  /** `name` is the input's, for messages. A cut-off or damaged stream is an error. */
  decompress(source: Chunks, name: string, workspace: Workspace, reserveWindow?: ReserveWindow): Chunks;
  /** Makes one member, which must be the same for the same bytes. A compression that is only read has none. */
  compress?(bytes: Buffer): Promise<Buffer>;
}

/** `problem` goes on from "the zstd data", as in "is cut off". */
export function badData(name: string, compression: string, problem: string, cause?: unknown): RpartError {
  return new RpartError('BAD_INPUT', `${name}: the ${compression} data ${problem}`, { file: name, cause });
}

/** `need` names the buffer and its size, as in "a window of 1 GB". */
export function tooLarge(name: string, compression: string, need: string, room: number, advice: string): RpartError {
  const message = `${name}: the ${compression} data needs ${need}, and there is room for ${formatSize(room)}; ${advice}`;
  return new RpartError('OUT_OF_MEMORY', message, { file: name });
}
