// Prints the outputs of several commands as one table: the first keeps its header, and the others lose theirs.

import { quoted, RpartError } from '../../errors.ts';
import { MB } from '../../sizes.ts';
import type { ByteSink } from '../../tables/write/sinks.ts';
import type { OutputSink } from './ordered-output.ts';

const LINE_END = Buffer.from('\n');
const NOTHING: Buffer = Buffer.alloc(0);
/** A quote that is still open after this much is a stray one, and the header is the first line. */
const LONGEST_HEADER = MB;

/** The size of the first row with its line end, or 0 if it has not ended yet. */
function firstRowSize(text: Buffer, heedsQuotes: boolean): number {
  let isQuoted = false;
  for (let at = 0; at < text.length; at++) {
    if (text[at] === 0x22 && heedsQuotes) isQuoted = !isQuoted;
    else if (text[at] === 0x0a && !isQuoted) return at + 1;
  }
  return 0;
}

export class OneHeaderSink implements OutputSink {
  readonly #sink: ByteSink;
  /** The comments and the header that each command is given. */
  readonly #given: Buffer;
  /** That of the first output that had anything. It is empty for JSON. */
  #header: Buffer | undefined;
  /** The start of the output in hand, until its header is settled. */
  #start: Buffer | undefined = NOTHING;
  #lastByte = 0x0a;

  constructor(sink: ByteSink, given: string) {
    this.#sink = sink;
    this.#given = Buffer.from(given);
  }

  /** The header of the first output, or undefined if more must be seen. */
  #findHeader(start: Buffer, isWhole: boolean): Buffer | undefined {
    const given = this.#given;
    const mayBeGiven = given.length > 0 && given.subarray(0, start.length).equals(start.subarray(0, given.length));
    if (mayBeGiven && start.length >= given.length) return given;
    if (mayBeGiven && !isWhole) return undefined;
    if (start[0] === 0x7b) return NOTHING;
    const size = firstRowSize(start, true) || (isWhole || start.length > LONGEST_HEADER ? firstRowSize(start, false) : 0);
    return size > 0 ? start.subarray(0, size) : undefined;
  }

  /** Passes on the start of an output once it is known what to leave out. One with another header is held back. */
  async #settle(start: Buffer, isWhole: boolean): Promise<void> {
    const isFirst = this.#header === undefined;
    const header = (this.#header ??= this.#findHeader(start, isWhole));
    if (!header || !start.subarray(0, header.length).equals(header)) return;
    this.#start = undefined;
    await this.#sink.write(isFirst ? start : start.subarray(header.length));
  }

  async write(bytes: Buffer): Promise<void> {
    this.#lastByte = bytes.at(-1) ?? this.#lastByte;
    if (this.#start === undefined) return this.#sink.write(bytes);
    const hasOtherHeader = this.#header && this.#start.length > this.#header.length;
    if (hasOtherHeader) return;
    this.#start = Buffer.concat([this.#start, bytes]);
    await this.#settle(this.#start, false);
  }

  async endOutput(label: string): Promise<void> {
    if (this.#lastByte !== 0x0a) await this.write(LINE_END);
    if (this.#start?.length) await this.#settle(this.#start, true);
    if (this.#start?.length) {
      const [own, first] = [this.#start, this.#header].map((text) => quoted(String(text).split('\n', 1)[0] ?? ''));
      throw new RpartError(
        'BAD_INPUT',
        `--one-header needs one header, but the output for ${label} starts with ${own}, not ${first}`,
      );
    }
    this.#start = NOTHING;
  }

  finish(): Promise<void> {
    return this.#sink.finish();
  }
}
