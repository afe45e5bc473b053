const QUOTE = 34;
const BACKSLASH = 92;
export const OPEN_ARRAY = 91;
export const CLOSE_ARRAY = 93;
export const OPEN_OBJECT = 123;
const CLOSE_OBJECT = 125;

/** Finds the end of a JSON array or object whose opening bracket has been read, in text that may come in pieces. It checks nothing. */
export class BracketMatcher {
  #depth = 1;
  #isInString = false;
  /** 1 if the last piece ended with the backslash of an escape. */
  #skip = 0;

  /** The offset after the closing bracket, or -1 if this piece does not have it. */
  findEnd(text: Buffer, from: number): number {
    let [depth, isInString] = [this.#depth, this.#isInString];
    let at = from + this.#skip;
    for (; at < text.length; at++) {
      const byte = text[at];
      if (byte === QUOTE) isInString = !isInString;
      else if (isInString) at += byte === BACKSLASH ? 1 : 0;
      else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) depth++;
      else if ((byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) && --depth === 0) return at + 1;
    }
    [this.#depth, this.#isInString, this.#skip] = [depth, isInString, at - text.length];
    return -1;
  }
}
