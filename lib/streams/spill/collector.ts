// A word to V8's garbage collector.
import { MB } from '../../sizes.ts';

/** V8 starts a full collection when this much more is held outside its heap than after the last one. */
const EXTERNAL_LIMIT = 65 * MB;

/**
 * Call when many long-lived objects have been let go. V8 lets its old generation grow to four times what it last
 * saw alive there before it looks again. A buffer that is never touched takes no memory,
 * but makes it look now.
 */
export function suggestCollection(): void {
  try {
    Buffer.allocUnsafeSlow(EXTERNAL_LIMIT);
  } catch {
    // There is no address space for it.
  }
}
