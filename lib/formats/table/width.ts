// Text by its display width: how many cells of a terminal it takes.

export type WidthOf = (text: string) => number;

/** Latin, Greek and Cyrillic letters and their punctuation, which take one cell each. */
const NARROW = ' -~\\u00a0-\\u00ac\\u00ae-\\u02ff\\u0370-\\u0482\\u048a-\\u052f\\u1e00-\\u1eff\\u2010-\\u2027\\u20a0-\\u20bf';
/** The common characters of Chinese, Japanese and Korean, which take two. */
const WIDE = '\\u3000-\\u3029\\u3041-\\u3096\\u30a0-\\u30ff\\u4e00-\\u9fff\\uac00-\\ud7a3\\uff01-\\uff60';
const EACH_WIDE = new RegExp(`[${WIDE}]`, 'g');
/** Anything else may combine with its neighbours, as accents and emoji do. */
const COMPLEX = new RegExp(`[^${NARROW}${WIDE}]`);
const ELLIPSIS = '…';

function simpleWidth(text: string): number {
  return text.length + (text.match(EACH_WIDE)?.length ?? 0);
}

/** Measures these texts, which must be printable. The library takes longer to load than a small job runs, so it waits for a need. */
export async function measureFor(texts: readonly string[]): Promise<WidthOf> {
  if (!texts.some((text) => COMPLEX.test(text))) return simpleWidth;
  const { default: stringWidth } = await import('string-width');
  return (text) => (COMPLEX.test(text) ? stringWidth(text) : simpleWidth(text));
}

/** The characters as a reader sees them, so that a cut never parts a letter from its accent. */
export function graphemesOf(text: string): string[] {
  if (!COMPLEX.test(text)) return [...text];
  return Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);
}

/** Cuts a text that is wider than `width`, and marks the cut. */
export function cutToWidth(text: string, width: number, measure: WidthOf): string {
  if (measure(text) <= width) return text;
  let [kept, left] = ['', width - 1];
  for (const grapheme of graphemesOf(text)) {
    left -= measure(grapheme);
    if (left < 0) break;
    kept += grapheme;
  }
  return kept + ELLIPSIS;
}

export function padToWidth(text: string, width: number, measure: WidthOf, side: 'start' | 'end' = 'end'): string {
  const padding = ' '.repeat(Math.max(width - measure(text), 0));
  return side === 'start' ? padding + text : text + padding;
}
