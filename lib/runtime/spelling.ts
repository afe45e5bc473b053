// Finds the option that was meant by a slip of the keyboard, or by another tool's word for it.
import { quoted, usage } from '../errors.ts';

/** Other tools' words, each with rpart's for the same thing. The first that a function has is the one that was meant. */
const SYNONYMS: Record<string, readonly string[]> = {
  groupby: ['by'],
  sortby: ['sort', 'by'],
  orderby: ['sort', 'by'],
  avg: ['mean'],
  average: ['mean'],
  desc: ['descending'],
  headers: ['header', 'columns'],
  n: ['rows', 'partitions'],
  type: ['how'],
};

/**
 * Names that are one slip away from an option, and are options of other functions or common words. Programs share one
 * object of options among calls, so these are never taken for slips.
 */
const REAL_NAMES = new Set(
  `codec code model node more modes column count counts conf config first last list least mean means median range rank size
  sort port short sync async tmp temp type types name names game hash host left quote quota quiet skip ship exclude include
  format formats formatter engine faster filter record records recorder value values command comment commands comments key keys
  keep strict string signal signals thread stats state status memory input inputs escape escaped select selected where when partition
  partitions partitioner compare compared compress data date null nulls rows json`.split(/\s+/),
);

/** Shorter names are one slip away from too many other words. */
const SHORTEST_SLIP = 4;

function plain(name: string): string {
  return name.replace(/[-_ ]/g, '').toLowerCase();
}

/** Whether one text becomes the other by adding, dropping or changing one character, or by swapping two neighbours. */
export function isOneEditApart(a: string, b: string): boolean {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  const isSwap = a[at] === b[at + 1] && a[at + 1] === b[at] && a.slice(at + 2) === b.slice(at + 2);
  return isSwap || a.slice(at + 1) === b.slice(at + 1) || a.slice(at + 1) === b.slice(at) || a.slice(at) === b.slice(at + 1);
}

/** The one of `names` that a name which is not among them was meant to be, if any. */
export function intendedName(name: string, names: readonly string[]): string | undefined {
  const word = plain(name);
  const synonyms = Object.hasOwn(SYNONYMS, word) ? SYNONYMS[word] : undefined;
  const meant = names.find((known) => plain(known) === word) ?? synonyms?.find((known) => names.includes(known));
  if (meant !== undefined || REAL_NAMES.has(word) || word.length < SHORTEST_SLIP) return meant;
  return names.find((known) => known.length >= SHORTEST_SLIP && isOneEditApart(word, plain(known)));
}

/** Throws if `name` was meant to be one of `names`. */
export function checkSpelling(name: string, names: readonly string[], caller: string): void {
  const meant = names.includes(name) ? undefined : intendedName(name, names);
  if (meant !== undefined) throw usage(`${caller} has no option ${quoted(name)}; its name for that is ${meant}`);
}
