// Reads xz.
import type { RpartError } from '../../../errors.ts';
import { formatSize } from '../../../sizes.ts';
import type { Chunks } from '../../chunks.ts';
import { badData, type ReserveWindow, USUAL_WINDOW } from '../compression.ts';
import { codecOutOfMemory } from '../shared-instance.ts';
import { type Decoded, decodeChunks, type StreamDecoder, tooLarge } from '../stream-decoder.ts';
import { Status, xzDecoder } from './decoder.ts';

const ADVICE = 'pipe it through xz -dc';
const PROBLEMS: Record<number, string> = {
  [Status.dictionaryTooLarge]: `has a dictionary of more than 64 MB, which is not supported; ${ADVICE}`,
  [Status.unsupported]: `has a SHA-256 check, or a delta or BCJ filter, which is not supported; ${ADVICE}`,
  [Status.stalled]: 'is cut off',
};

/** A dictionary takes memory only as it fills, so one that is too large is refused only if the content is too. */
class XzStreamDecoder implements StreamDecoder {
  readonly #name: string;
  readonly #reserveWindow: ReserveWindow;
  readonly #decoder = xzDecoder.get();
  readonly #context = this.#decoder.createContext();
  #written = 0;

  constructor(name: string, reserveWindow: ReserveWindow) {
    this.#name = name;
    this.#reserveWindow = reserveWindow;
  }

  decode(input: Buffer, output: Buffer): Decoded {
    // A stream ends with an index, so output that did not fit always has more input after it.
    if (input.length === 0) return { read: 0, written: 0 };
    const progress = this.#decoder.decodeStream(this.#context, input, output);
    if (progress.status !== Status.ok) throw this.#failure(progress.status);
    this.#written += progress.written;
    const dictionary = this.#decoder.dictionarySize(this.#context);
    const allowed = Math.max(this.#reserveWindow(dictionary), USUAL_WINDOW);
    if (Math.min(dictionary, this.#written) > allowed) {
      const need = `a dictionary of ${formatSize(dictionary)}`;
      throw tooLarge(this.#name, 'xz', need, allowed, `raise --memory, or ${ADVICE}`);
    }
    return progress;
  }

  end(): void {
    const { status } = this.#decoder.decodeStream(this.#context, Buffer.alloc(0), Buffer.alloc(0));
    if (status !== Status.streamEnd) throw this.#failure(status === Status.ok ? Status.stalled : status);
  }

  #failure(status: number): RpartError {
    if (status === Status.noMemory) return codecOutOfMemory('xz');
    return badData(this.#name, 'xz', PROBLEMS[status] ?? 'is damaged (it fails a check, or there is more after its end)');
  }

  close(): void {
    this.#decoder.freeContext(this.#context);
  }
}

/** Decodes every stream. Beside half a megabyte of buffers, it holds the dictionary, which is xz's word for its window. */
export function decompress(source: Chunks, name: string, reserveWindow: ReserveWindow = (size) => size): Chunks {
  return decodeChunks(source, () => new XzStreamDecoder(name, reserveWindow));
}
