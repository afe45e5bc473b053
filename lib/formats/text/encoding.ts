// Turns bytes in any encoding into UTF-8. Whether UTF-8 input is valid is left to the scanner, which knows
// the line. So that it can name the line of any other fault too, a decoder ends its output with an invalid
// byte at the fault, and leaves the reason in `Decoding.fault`.

import { isAscii, isUtf8 } from 'node:buffer';
import { quoted, usage } from '../../errors.ts';
import { validLength, wholeLength } from '../../kernel/utf8.ts';
import { KB } from '../../sizes.ts';
import { importCommonJs } from '../../system/common-js.ts';
import { CHUNK, type Chunks, Lookahead } from '../chunks.ts';
import { foreignEncoding, type Guess, guessLatin } from './guess-encoding.ts';

export interface Decoding {
  /** Whether the output is anything but the input less a byte-order mark. */
  transcoded: boolean;
  fault?: string;
  /** The names of the input's compression, and of its encoding unless that is taken to be UTF-8. */
  compression?: string;
  encoding?: string;
  /** Called if the text turns out not to be UTF-8, and is read by a guess. */
  onGuess(guess: Guess): void;
}

/** How much of the text from the first byte that is not ASCII decides the encoding. */
const EVIDENCE = 64 * KB;
/** How much is decoded at a time. Short strings die young, where long ones would wait for a full collection. */
const PIECE = 4 * KB;
const FAULT = Buffer.from([0xff, 10]);
/** These have letters at the five bytes that windows-1252 leaves undefined. */
const OTHER_WESTERN = ', and may be macintosh, cp850 or windows-1250';
const MARKS: [string, number[]][] = [
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

export function markOf(start: Buffer): { encoding: string; size: number } | undefined {
  const found = MARKS.find(([, mark]) => mark.every((byte, index) => start[index] === byte));
  return found && { encoding: found[0], size: found[1].length };
}

/** Why a line of a file that is read as UTF-8 cannot be. */
export const NOT_UTF8 =
  'the text is not valid UTF-8 here, and probably mixes in windows-1252; ' +
  'mend it, name one encoding for it all with --encoding, or set such records aside with --rejects FILE';

function unitSizeOf(encoding: string): number {
  if (/^(utf-?16|ucs-?2)/i.test(encoding)) return 2;
  return /^utf-?32/i.test(encoding) ? 4 : 1;
}

async function* transcode(source: Chunks, encoding: string, state: Decoding, guessed = false): AsyncGenerator<Buffer> {
  const iconv = await importCommonJs(async () => {
    const { default: loaded } = await import('iconv-lite');
    // This loads its codecs.
    loaded.encodingExists(encoding);
    return loaded;
  });
  // iconv-lite counts these two as encodings, but they make text of any bytes.
  if (!iconv.encodingExists(encoding) || /^(hex|base64)$/i.test(encoding))
    throw usage(`--encoding does not know ${quoted(encoding)}`);
  const decoder = iconv.getDecoder(encoding);
  const unit = unitSizeOf(encoding);
  const invalid = unit > 1 ? /\p{Surrogate}/u : /\ufffd/;
  // A piece and the text held before it grow less than fourfold.
  const out = Buffer.allocUnsafe(CHUNK + 8 * PIECE);
  let filled = 0;
  let size = 0;
  let held = '';
  state.transcoded = true;

  function put(decoded: string, last: boolean): void {
    // A word or a surrogate pair may go on in the next chunk.
    const all = held + decoded;
    const tail = last ? '' : (/[A-Za-z]?[^\0-\x7f]*$/.exec(all.slice(-64))?.[0] ?? '');
    const text = all.slice(
      0,
      all.length - tail.length - (/[\ud800-\udbff]/.test(all.at(-tail.length - 1) ?? '') && !last ? 1 : 0),
    );
    held = all.slice(text.length);
    const mixed = guessed ? findUtf8(text, (run) => iconv.encode(run, encoding)) : -1;
    const broken = text.search(invalid);
    const at = mixed < 0 || (broken >= 0 && broken < mixed) ? broken : mixed;
    if (at >= 0 && at === mixed)
      state.fault = `the text is UTF-8 here but ${encoding} above; mend the mix, or choose one with --encoding`;
    else if (at >= 0 || (last && size % unit !== 0))
      state.fault = `the text is not valid ${encoding} here${guessed ? OTHER_WESTERN : ''}; name its encoding with --encoding`;
    filled += out.write(at < 0 ? text : text.slice(0, at), filled);
    if (state.fault) filled += FAULT.copy(out, filled);
  }

  for await (const chunk of source) {
    for (let at = 0; at < chunk.length; at += PIECE) {
      put(decoder.write(chunk.subarray(at, at + PIECE)), false);
      if (filled < CHUNK && at + PIECE < chunk.length && !state.fault) continue;
      yield out.subarray(0, filled);
      filled = 0;
      if (state.fault) return;
    }
    size += chunk.length;
  }
  put(decoder.end() ?? '', true);
  yield out.subarray(0, filled);
}

/** Finds UTF-8 that was read as windows-1252, such as `Ã©`. Pairs that real text has, such as `ß“`, don't count. */
function findUtf8(text: string, encode: (run: string) => Buffer): number {
  for (const run of text.matchAll(/[ÂÃÄÅÐÑ][^\0-\x7f]+|[à-ô][^\0-\x7f]{2,}/g)) {
    const endsWord = /^([ÄÅÐÑÃ][\xa0“”’»…]|[à-ï][\xa0»«…“”’–—]+)$/.test(run[0]) && /[A-Za-z]/.test(text[run.index - 1] ?? '');
    if (!endsWord && isUtf8(encode(run[0]))) return run.index;
  }
  return -1;
}

/** Whether most of the characters that are not ASCII are valid UTF-8, which they never are by chance. */
function isMostlyUtf8(bytes: Buffer): boolean {
  const text = bytes.toString();
  return (text.match(/[^\0-\x7f\ufffd]/gu)?.length ?? 0) > 2 * (text.match(/\ufffd/g)?.length ?? 0);
}

/** Decodes from the first byte that is not ASCII, which settles the encoding. */
async function* decodeFromEvidence(source: Lookahead, state: Decoding, flows: boolean): AsyncGenerator<Buffer> {
  if (flows && isUtf8(await source.peekLine(EVIDENCE))) return yield* source;
  const evidence = await source.peek(EVIDENCE);
  const whole = evidence.subarray(0, evidence.length < EVIDENCE ? undefined : wholeLength(evidence));
  const valid = validLength(whole);
  const firstWord = whole.findIndex((byte) => byte < 0x80);
  if (valid === whole.length || isMostlyUtf8(whole)) return yield* source;
  if (firstWord > 0 && valid >= firstWord && !(await foreignEncoding(whole.subarray(valid)))) return yield* source;
  const foreign = await foreignEncoding(whole);
  if (foreign === undefined) {
    const guess = guessLatin(whole);
    state.onGuess(guess);
    return yield* transcode(source, guess.encoding, state, true);
  }
  state.fault = `the text is not UTF-8; it may be ${foreign}: name its encoding with --encoding`;
  await source.close();
  yield FAULT;
}

async function* detect(source: Chunks, state: Decoding, flows: boolean): AsyncGenerator<Buffer> {
  const iterator = source[Symbol.asyncIterator]();
  async function* from(first: Buffer): AsyncGenerator<Buffer> {
    yield first;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  try {
    for (let next = await iterator.next(); !next.done; ) {
      const ascii = isAscii(next.value) ? next.value.length : next.value.findIndex((byte) => byte >= 0x80);
      const room = yield next.value.subarray(0, ascii);
      if (ascii < next.value.length)
        return yield* decodeFromEvidence(new Lookahead(from(next.value.subarray(ascii))), state, flows);
      next = await iterator.next(room);
    }
  } finally {
    await iterator.return?.();
  }
}

/** `encoding` is the one that a byte-order mark or the user names, if any. With `flows`, one line can settle that it is UTF-8. */
export function decode(source: Chunks, encoding: string | undefined, state: Decoding, flows: boolean): Chunks {
  if (encoding === undefined) return detect(source, state, flows);
  return /^utf-?8(-sig)?$/i.test(encoding) ? source : transcode(source, encoding, state);
}
