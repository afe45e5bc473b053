// SQL's `like`. After a mismatch only the last `%` needs to take more, so no pattern makes the time exponential.
import { byteAt, find } from '../bytes';
import { PERCENT, UNDERSCORE } from './characters';
import { endOf, setTruth, sizeOf, startOf } from './frame';
import { nextCharacter } from './text';
import { addWork } from './work';

const NO_ESCAPE = -1;
const MAX_STEPS: i64 = 1 << 26;
/** The work of one step. */
const STEP_WORK = 4;

/** The pattern must not end with its escape. */
function matches(start: i32, end: i32, pattern: i32, patternEnd: i32, escapeByte: i32): bool {
  let at = start;
  let item = pattern;
  let retryAt = 0;
  let retryItem = 0;
  while (at < end) {
    const isEscaped = item < patternEnd && byteAt(item) === escapeByte;
    const byte = item < patternEnd ? byteAt(item + <i32>isEscaped) : -1;
    if (byte === PERCENT && !isEscaped) {
      if (++item === patternEnd) return true;
      retryItem = item;
      retryAt = at;
    } else if (byte === UNDERSCORE && !isEscaped) {
      at = nextCharacter(at);
      item++;
    } else if (byte === byteAt(at)) {
      at++;
      item += 1 + <i32>isEscaped;
    } else if (retryItem !== 0) {
      addWork(<i64>(at - retryAt) * STEP_WORK);
      const next = byteAt(retryItem);
      const isPlain = next !== PERCENT && next !== UNDERSCORE && next !== escapeByte;
      retryAt = isPlain ? find(retryAt + 1, end, next) : nextCharacter(retryAt);
      at = retryAt;
      item = retryItem;
    } else {
      return false;
    }
  }
  while (item < patternEnd && byteAt(item) === PERCENT && escapeByte !== PERCENT) item++;
  return item === patternEnd;
}

/** Left to the host are an escape of several bytes, a pattern that may end with a lone escape, and a match that may take seconds. */
export function like(target: i32, value: i32, pattern: i32, escapeText: i32): bool {
  const escapeByte = sizeOf(escapeText) === 0 ? NO_ESCAPE : byteAt(startOf(escapeText));
  if (sizeOf(escapeText) > 1 || (sizeOf(pattern) > 0 && byteAt(endOf(pattern) - 1) === escapeByte)) return false;
  if (<i64>sizeOf(value) * sizeOf(pattern) > MAX_STEPS) return false;
  return setTruth(target, matches(startOf(value), endOf(value), startOf(pattern), endOf(pattern), escapeByte));
}
