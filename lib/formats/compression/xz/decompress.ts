// Reads xz, on the main thread and in steps that are short enough for the event loop.
import type { RpartError } from '../../../errors.ts';
import type { Workspace } from '../../../runtime/workspace.ts';
import { formatSize, KB } from '../../../sizes.ts';
import type { Chunks } from '../../chunks.ts';
import { badData, type ReserveWindow, tooLarge, USUAL_WINDOW } from '../compression.ts';
import { codecOutOfMemory } from '../shared-instance.ts';
import { Status, xzDecoder } from './decoder.ts';

const OUTPUT_SIZE = 64 * KB;
const ADVICE = 'pipe it through xz -dc';
const PROBLEMS: Record<number, string> = {
  [Status.ok]: 'is cut off',
  [Status.stalled]: 'is cut off',
  [Status.dictionaryTooLarge]: `has a dictionary of more than 64 MB, which is not supported; ${ADVICE}`,
  [Status.unsupported]: `has a SHA-256 check, or a delta or BCJ filter, which is not supported; ${ADVICE}`,
};

function failure(name: string, status: number): RpartError {
  if (status === Status.noMemory) return codecOutOfMemory('xz');
  return badData(name, 'xz', PROBLEMS[status] ?? 'is damaged (it fails a check, or there is more after its end)');
}

/** The dictionary is xz's window. It takes memory only as it fills, so one that is too large is refused only if the content is too. */
function checkRoom(name: string, dictionary: number, written: number, reserveWindow: ReserveWindow): void {
  const room = Math.max(reserveWindow(dictionary), USUAL_WINDOW);
  if (Math.min(dictionary, written) > room)
    throw tooLarge(name, 'xz', `a dictionary of ${formatSize(dictionary)}`, room, `raise --memory, or ${ADVICE}`);
}

/** Decodes every stream. */
export async function* decompress(
  source: Chunks,
  name: string,
  workspace: Workspace,
  reserveWindow: ReserveWindow = (size) => size,
): AsyncGenerator<Buffer> {
  const output = Buffer.allocUnsafe(OUTPUT_SIZE);
  const decoder = xzDecoder.get();
  const context = decoder.createContext();
  let total = 0;
  try {
    for await (let input of source) {
      // A stream ends with an index, so output that did not fit always has more input after it.
      while (input.length > 0) {
        const { status, read, written } = decoder.decodeStream(context, input, output);
        if (status !== Status.ok) throw failure(name, status);
        input = input.subarray(read);
        total += written;
        checkRoom(name, decoder.dictionarySize(context), total, reserveWindow);
        if (written > 0) yield output.subarray(0, written);
        await workspace.yieldAndCheckAbort();
      }
    }
    const { status } = decoder.decodeStream(context, Buffer.alloc(0), Buffer.alloc(0));
    if (status !== Status.streamEnd) throw failure(name, status);
  } finally {
    decoder.freeContext(context);
  }
}
