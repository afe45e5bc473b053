// `host(url)` for the usual `scheme://name[:port]...` and for a bare name. The host has the rest: users, IPv6 and spaces.
import { byteAt, find, isDigit, SPACE } from '../bytes';
import { MINUS, PLUS, POINT } from '../keys/number';
import { COLON, isLetter, SLASH } from './characters';
import { endOf, setNull, startOf } from './frame';
import { mapCase } from './text';

function isSchemeByte(byte: i32): bool {
  return isLetter(byte) || isDigit(byte) || byte === PLUS || byte === MINUS || byte === POINT;
}

/** The place after `scheme://` or `//`, or `start` if there is neither. */
function skipScheme(start: i32, end: i32): i32 {
  let at = start;
  if (isLetter(byteAt(at))) {
    while (at < end && isSchemeByte(byteAt(at))) at++;
    if (byteAt(at++) !== COLON) return start;
  }
  return at + 2 <= end && byteAt(at) === SLASH && byteAt(at + 1) === SLASH ? at + 2 : start;
}

export function hostOf(target: i32, url: i32, lowerTable: i32): bool {
  const end = endOf(url);
  const start = skipScheme(startOf(url), end);
  let at = start;
  for (; at < end; at++) {
    const byte = byteAt(at);
    if (byte === SLASH || byte === 63 || byte === 35 || byte === 92) break; // ? # \
    if (byte === SPACE || byte === 64 || byte === 91) return false; // @ [
  }
  const nameEnd = find(start, at, COLON);
  if (nameEnd === start || (start === startOf(url) && find(start, nameEnd, POINT) === nameEnd)) return setNull(target);
  return mapCase(target, start, nameEnd, lowerTable);
}
