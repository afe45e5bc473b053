// `--records`: passes on the array at a path in a JSON document. stream-json reads all that is around the array. The array
// itself goes to the scanner byte for byte, since stream-json's tokens no longer have their escapes.
import { StringDecoder } from 'node:string_decoder';
import type { Token } from 'stream-json/core/parser.js';
import { type ErrorPlace, listed, quoted, RpartError } from '../../errors.ts';
import { MAX_DEPTH } from '../../kernel/opcodes.ts';
import { KB } from '../../sizes.ts';
import type { Chunks } from '../chunks.ts';
import { BracketMatcher, OPEN_ARRAY } from '../json/brackets.ts';
import type { Origin } from '../scan/driver.ts';

const LF = 10;
/** The parser makes a list of tokens for each piece that it is given. */
const PIECE = 16 * KB;
/** How many other arrays an error names. */
const ARRAYS_NAMED = 8;
/** stream-json refuses these, so it is given `null` in their place. */
const NOT_FINITE = /NaN|-?Infinity/g;
const HALF_NOT_FINITE = /(?:Na?|-|-?I(?:n(?:f(?:i(?:n(?:it?)?)?)?)?)?)$/;
const STARTS_VALUE = /^(start(Object|Array|String|Number)|(null|true|false)Value)$/;

function withNulls(text: string): string {
  return text.replace(NOT_FINITE, ' null');
}

/** Follows the tokens of one document after another, and knows when the wanted array has just opened. */
class PathFollower {
  isAtArray = false;
  documents = 0;
  /** For each container that is open: the name of the member in hand, or the index of the item. */
  readonly #steps: (string | number)[] = [];
  readonly #given: string;
  readonly #wanted: string[];
  readonly #others = new Set<string>();
  #hasFound = false;

  constructor(path: string) {
    this.#given = path;
    // jq and JSONPath write the same path as `.data.items[]` and `$.data.items[*]`.
    this.#wanted = [path, path.replace(/^\$?\.|\[\*?\]$/g, '')].map(withNulls);
  }

  get isInDocument(): boolean {
    return this.#steps.length > 0;
  }

  /** Returns what is wrong, if a document has ended without the array. */
  take(token: Token): string | undefined {
    const steps = this.#steps;
    const last = steps.length - 1;
    this.isAtArray = false;
    if (STARTS_VALUE.test(token.name) && typeof steps[last] === 'number') steps[last]++;
    if (token.name === 'keyValue') steps[last] = token.value;
    else if (token.name === 'startObject') steps.push('');
    else if (token.name === 'startArray') this.#openArray();
    else if (token.name === 'endObject' || token.name === 'endArray') steps.pop();
    return this.isInDocument ? undefined : this.#endDocument();
  }

  #openArray(): void {
    const path = this.#steps.join('.');
    this.isAtArray = this.#wanted.includes(path);
    this.#hasFound ||= this.isAtArray;
    if (this.#others.size < ARRAYS_NAMED && !this.#steps.some((step) => Number.isInteger(step) && step !== 0))
      this.#others.add(path || '.');
    this.#steps.push(-1);
  }

  #endDocument(): string | undefined {
    const others = this.#others.size > 0 ? `it has arrays at ${listed([...this.#others])}` : 'it has no arrays';
    const fault = this.#hasFound ? undefined : `the JSON has no array at ${quoted(this.#given)} for --records; ${others}`;
    this.#hasFound = false;
    this.#others.clear();
    this.documents++;
    return fault;
  }
}

function countLineFeeds(text: Buffer): number {
  let count = 0;
  for (let at = text.indexOf(LF); at >= 0; at = text.indexOf(LF, at + 1)) count++;
  return count;
}

/** The parser tells no offsets, so a piece ends where an array may open, and where a line does. */
function pieceEnd(text: Buffer, from: number): number {
  const end = Math.min(from + PIECE, text.length);
  for (let at = from; at < end; at++) if (text[at] === OPEN_ARRAY || text[at] === LF) return at + 1;
  return end;
}

/** The text of the array in each document. What is left out leaves its line breaks behind, so lines keep their numbers. */
export async function* arraysAt(source: Chunks, path: string, origin: Origin, maxRecord: number): AsyncGenerator<Buffer> {
  const { jsonParser } = await import('stream-json/core/parser.js');
  const limits = { maxDepth: MAX_DEPTH, maxPackedLength: maxRecord };
  const parse = jsonParser({ ...limits, jsonStreaming: true, packValues: false, packKeys: true, streamKeys: false });
  const follower = new PathFollower(path);
  const decoder = new StringDecoder();
  const place: ErrorPlace & { line: number } = { file: origin.name, line: origin.line };
  let array: BracketMatcher | undefined;
  let held = '';

  function malformed(reason: string): RpartError {
    const { fault } = origin.decoding ?? {};
    return new RpartError(fault ? 'BAD_ENCODING' : 'BAD_RECORD', fault ?? `malformed JSON: ${reason}`, place);
  }

  function tokensOf(text: string): Token[] {
    try {
      const tokens = parse(text);
      return typeof tokens === 'symbol' ? [] : (tokens as { values: Token[] }).values;
    } catch (error) {
      throw malformed(
        `${(error as Error).message.replace(/^parser(:| cannot parse input:| has) /i, '')}, outside the array of --records`,
      );
    }
  }

  function feed(piece: string): void {
    const text = withNulls(held + piece);
    held = HALF_NOT_FINITE.exec(text.slice(-8))?.[0] ?? '';
    for (const token of tokensOf(text.slice(0, text.length - held.length))) {
      const fault = follower.take(token);
      if (fault) throw new RpartError(follower.documents > 1 ? 'BAD_RECORD' : 'UNKNOWN_COLUMN', fault, place);
    }
  }

  for await (const chunk of source) {
    const kept: Buffer[] = [];
    for (let at = 0, end = 0; at < chunk.length; at = end) {
      const closed = array?.findEnd(chunk, at) ?? -1;
      if (array) end = closed < 0 ? chunk.length : closed;
      else end = pieceEnd(chunk, at);
      const piece = chunk.subarray(at, end);
      if (array) kept.push(piece);
      else feed(decoder.write(piece));
      place.line += countLineFeeds(piece);
      if (closed >= 0) {
        array = undefined;
        feed(']');
      } else if (!array && (follower.isAtArray || piece.at(-1) === LF)) {
        kept.push(piece.subarray(-1));
        if (follower.isAtArray) array = new BracketMatcher();
      }
    }
    yield kept.length === 1 ? (kept[0] as Buffer) : Buffer.concat(kept);
  }
  // The scanner reports an array that never closes. The parser needs to see past a last word to judge it.
  if (array) return;
  feed(' '.repeat(32));
  if (follower.isInDocument) throw malformed('the document never closes, so the input looks cut off');
}
