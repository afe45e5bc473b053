// Text by its display width: how many cells of a terminal it takes.

export type Measure = (text: string) => number;

const NOT_ASCII = /[^ -~]/;
const ELLIPSIS = '…';

/** Measures these texts, which must be printable. The library takes longer to load than a small job runs, and ASCII needs none. */
export async function measureFor(texts: readonly string[]): Promise<Measure> {
  if (!texts.some((text) => NOT_ASCII.test(text))) return (text) => text.length;
  const { default: stringWidth } = await import('string-width');
  return (text) => (NOT_ASCII.test(text) ? stringWidth(text) : text.length);
}

/** The characters as a reader sees them, so that a cut never parts a letter from its accent. */
export function graphemesOf(text: string): string[] {
  if (!NOT_ASCII.test(text)) return [...text];
  return Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);
}

/** Cuts a text that is wider than `width`, and marks the cut. */
export function cutToWidth(text: string, width: number, measure: Measure): string {
  if (measure(text) <= width) return text;
  let [kept, left] = ['', width - 1];
  for (const grapheme of graphemesOf(text)) {
    left -= measure(grapheme);
    if (left < 0) break;
    kept += grapheme;
  }
  return kept + ELLIPSIS;
}

export function padToWidth(text: string, width: number, measure: Measure, side: 'start' | 'end' = 'end'): string {
  const padding = ' '.repeat(Math.max(width - measure(text), 0));
  return side === 'start' ? padding + text : text + padding;
}
