// Cells that a spreadsheet would run. The kernel decides which they are, for rows and for JavaScript's strings alike.
import { sharedHeap } from '../../kernel/heap.ts';

/** Puts `'` before a text that a spreadsheet would run as a formula. A number is left alone. */
export function escapeFormula(text: string): string {
  if (!/^[=+\-@\t\r]/.test(text)) return text;
  const heap = sharedHeap();
  const size = Buffer.byteLength(text);
  const at = heap.allocate(size);
  heap.bytes.write(text, at);
  const isFormula = heap.kernel.isFormula(at, size);
  heap.free(at);
  return isFormula ? `'${text}` : text;
}
