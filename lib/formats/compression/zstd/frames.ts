// Goes through a stream of zstd frames: their headers, blocks and checksums, and the skippable frames between them.
import type { RpartError } from '../../../errors.ts';
import type { Workspace } from '../../../runtime/workspace.ts';
import { formatSize, MB } from '../../../sizes.ts';
import { badData, type ReserveWindow, tooLarge, USUAL_WINDOW } from '../compression.ts';
import { BlockDecoder } from './decoder.ts';
import {
  CHECKSUM_SIZE,
  type FrameHeader,
  isDataFrame,
  isSkippableFrame,
  MAGIC_SIZE,
  parseHeader,
  SKIPPABLE_HEADER_SIZE,
} from './frame-header.ts';
import { LARGEST_BLOCK, STATUS_DAMAGED, STATUS_FRAME_END, STATUS_NEEDS_INPUT } from './layout.ts';

/** What the zstd program takes unless it is told otherwise. */
const LARGEST_WINDOW = 128 * MB;

interface Frame extends FrameHeader {
  /** The window that it has been given, which may be less than it asks for. */
  room: number;
  written: number;
  /** Its blocks are through, and only its checksum may be left. */
  hasEnded: boolean;
}

/** A window takes memory only as it fills, so a frame whose window is too large is refused only if its content is too. */
export class FrameDecoder {
  readonly #blocks: BlockDecoder;
  readonly #name: string;
  readonly #reserveWindow: ReserveWindow;
  #frame: Frame | undefined;
  /** What is left of a skippable frame. */
  #skipped = 0;
  #needsInput = false;

  constructor(workspace: Workspace, name: string, reserveWindow: ReserveWindow) {
    this.#blocks = new BlockDecoder(workspace);
    this.#name = name;
    this.#reserveWindow = reserveWindow;
  }

  /** Takes up to `CHUNK` bytes, once `startBatch` has asked for more. */
  append(bytes: Uint8Array): void {
    this.#blocks.append(bytes);
    this.#needsInput = false;
  }

  /** Sets a thread to work on the next batch of output. Returns false if that needs more input. */
  startBatch(): boolean {
    if (this.#frame?.hasEnded && !this.#endFrame(this.#frame)) return false;
    if (this.#needsInput || (!this.#frame && !this.#startFrame())) return false;
    this.#blocks.startBatch();
    return true;
  }

  /** The output may be empty. It stays valid until the next batch is finished. */
  finishBatch(): Buffer {
    const frame = this.#frame as Frame;
    const { output, status } = this.#blocks.finishBatch();
    frame.written += output.length;
    if (frame.contentSize === undefined) this.#checkRoom(frame, frame.written + LARGEST_BLOCK);
    if (status === STATUS_DAMAGED) throw this.#damaged('it cannot be decoded');
    if (frame.written > (frame.contentSize ?? Infinity)) throw this.#damaged('it is longer than it claims');
    frame.hasEnded = status === STATUS_FRAME_END;
    this.#needsInput = status === STATUS_NEEDS_INPUT;
    return output;
  }

  /** Throws unless the input may end here. */
  end(): void {
    if (this.#frame || this.#skipped > 0 || this.#blocks.input.length > 0) throw badData(this.#name, 'zstd', 'is cut off');
  }

  free(): void {
    this.#blocks.free();
  }

  #damaged(reason: string): RpartError {
    return badData(this.#name, 'zstd', `is damaged (${reason})`);
  }

  /** Passes over skippable frames. Returns whether the input then has the magic number of another frame. */
  #skipFrames(): boolean {
    while (true) {
      const size = Math.min(this.#skipped, this.#blocks.input.length);
      this.#blocks.consume(size);
      this.#skipped -= size;
      const { input } = this.#blocks;
      if (input.length < MAGIC_SIZE) return false;
      if (!isSkippableFrame(input)) return true;
      if (input.length < SKIPPABLE_HEADER_SIZE) return false;
      this.#skipped = SKIPPABLE_HEADER_SIZE + input.readUInt32LE(MAGIC_SIZE);
    }
  }

  #startFrame(): boolean {
    if (!this.#skipFrames()) return false;
    if (!isDataFrame(this.#blocks.input)) throw this.#damaged('there is more after its end');
    const header = parseHeader(this.#blocks.input);
    if (!header) return false;
    if (header.isReserved) throw this.#damaged('a header has a reserved bit set');
    if (header.needsDictionary)
      throw badData(
        this.#name,
        'zstd',
        'was made with a dictionary, which is not supported; pipe it through zstd -dc -D DICTIONARY',
      );
    const wanted = Math.min(header.window, header.contentSize ?? Infinity, LARGEST_WINDOW);
    const room = Math.min(wanted, Math.max(this.#reserveWindow(wanted), USUAL_WINDOW));
    this.#frame = { ...header, room, written: 0, hasEnded: false };
    this.#checkRoom(this.#frame, header.contentSize ?? 0);
    this.#blocks.consume(header.size);
    this.#blocks.startFrame(room, header.hasChecksum);
    return true;
  }

  #checkRoom({ window, room }: Frame, contentSize: number): void {
    if (Math.min(window, contentSize) <= room) return;
    const pipe = 'pipe it through zstd -dc --long=31';
    const advice = window > LARGEST_WINDOW ? pipe : `raise --memory, or ${pipe}`;
    throw tooLarge(this.#name, 'zstd', `a window of ${formatSize(window)}`, room, advice);
  }

  #endFrame({ written, contentSize = written, hasChecksum }: Frame): boolean {
    if (written < contentSize) throw this.#damaged('it is shorter than it claims');
    if (hasChecksum) {
      const { input } = this.#blocks;
      if (input.length < CHECKSUM_SIZE) return false;
      if (input.readUInt32LE(0) !== this.#blocks.checksum()) throw this.#damaged('its checksum is wrong');
      this.#blocks.consume(CHECKSUM_SIZE);
    }
    this.#frame = undefined;
    return true;
  }
}
