import * as L from '../../layout/lines';
import { byteAt, SPACE, set, skipAscii } from '../bytes';

export function setSpan(span: i32, at: i32, size: i32, state: i32): void {
  set(span, L.SPAN_AT, at);
  set(span, L.SPAN_SIZE, size);
  set(span, L.SPAN_STATE, state);
}

/** Notes a cell whose bytes are its text. */
export function setTextSpan(span: i32, at: i32, end: i32): void {
  const isPlain = at === end || (byteAt(at) > SPACE && byteAt(end - 1) > SPACE && skipAscii(at, end) === end);
  setSpan(span, at, end - at, isPlain ? L.CELL_PLAIN : L.CELL_TEXT);
}
