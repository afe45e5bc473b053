// Guesses the encoding of text that is not UTF-8. The bytes are matched as latin1, so `\xfd` is the byte 0xfd.

export const WESTERN = 'windows-1252';
const TURKISH = 'windows-1254';

export interface Guess {
  encoding: string;
  /** Another encoding that the text has signs of. */
  rival?: string;
}

/** Turkish Ğ İ Ş ğ ı ş have the bytes of Icelandic Ð Ý Þ ð ý þ. The rest of the two encodings is nearly the same. */
const TURKISH_OR_ICELANDIC = /[\xd0\xdd\xde\xf0\xfd\xfe]/g;
/** Á Æ Í Ó Ú Ø Ì Š Ž, one of which Icelandic, Faroese, Czech and Slovak have in most words that have an accent. */
const NOT_TURKISH = /[\xc1\xc6\xcd\xd3\xda\xd8\xcc\x8a\x8e\xe1\xe6\xed\xf3\xfa\xf8\xec\x9a\x9e]/g;
/** İ before a small letter, two ı in a word, ş inside a word, ğ before ı or ü, or ç or ü in a word with one of those. */
const TURKISH_SPELLING =
  /\xdd[a-z]|\xfd[a-z\xf0\xfe]{0,3}\xfd|[a-z\xf6\xfc\xfd]\xfe|[A-Z]\xde|\xf0[\xfd\xfc]|[\xc7\xdc\xe7\xfc][a-z]{0,9}[\xf0\xfd\xfe]|\xfd[a-z]{0,9}[\xe7\xf6\xfc]|[a-z]\xf0l|[A-Z]\xdd[A-Z]/;
/** Polish ł ą ż and the like are the symbols ³ ¹ ¿ in windows-1252, and Czech ě and ř are ì and ø beside á, í or ý. */
const CENTRAL_SPELLING =
  /[A-Za-z\xc0-\xff][\xb3\xb9\xbf\xbe\x9f][a-z\xc0-\xff]|\xa3[a-z\xf3]{2}|\xf8[\xed\xe1]|[\xe1\xed\xfd][a-z]{0,9}\xec/;

/** For text in the Latin alphabet. Only Turkish can be told from Western text well enough to be read as such. */
export function guessLatin(evidence: Buffer): Guess {
  const text = evidence.toString('latin1');
  const count = (letters: RegExp): number => text.match(letters)?.length ?? 0;
  const mayBeTurkish = count(TURKISH_OR_ICELANDIC) > 4 * count(NOT_TURKISH);
  // Icelandic that has ý, and ð or þ, hardly ever lacks all of its other accents.
  const hasOnlyTurkish = count(NOT_TURKISH) === 0 && text.includes('\xfd') && /[\xde\xf0\xfe]/.test(text);
  if (hasOnlyTurkish || (mayBeTurkish && TURKISH_SPELLING.test(text))) return { encoding: TURKISH, rival: WESTERN };
  if (CENTRAL_SPELLING.test(text)) return { encoding: WESTERN, rival: 'windows-1250' };
  return { encoding: WESTERN, rival: mayBeTurkish ? TURKISH : undefined };
}

/** The likely encoding of text that is not UTF-8, unless it is Western. */
export async function foreignEncoding(evidence: Buffer): Promise<string | undefined> {
  const lines = evidence.toString('latin1').split(/[\r\n]+/);
  const text = lines.filter((line) => /[\x80-\xff]/.test(line)).join('\n');
  const share = (runs: RegExp): number => (text.match(runs)?.join('').length ?? 0) / (text.match(/[\x80-\xff]/g)?.length ?? 1);
  // Western words have an accent here and there; other scripts have little else.
  const dense = share(/[\x80-\xff]{4,}/g) > 0.5 || share(/(?:[\x81-\x9f][\x40-\xfc]){3,}/g) > 0.5;
  const { analyse } = (await import('chardet')).default;
  const guesses = analyse(Buffer.from(text, 'latin1')).filter(({ name }) => !/^(UTF|ASCII)/.test(name));
  const isWestern = ({ name }: { name: string }): boolean => /^(windows-125[24]|ISO-8859-[19])$/.test(name);
  const best = guesses.find((guess) => !isWestern(guess));
  if (dense) return best?.name ?? 'another script';
  // chardet guesses badly on little text, so it must be sure.
  const margin = (best?.confidence ?? 0) - (guesses.find(isWestern)?.confidence ?? 0);
  return text.length > 512 && margin >= 20 ? best?.name : undefined;
}
