// The functions that pick one cell of a group: the least, the greatest, the first and the last.
//
// A pick is the size of its order bytes, the size of its text together with its kind, the order bytes and the text, padded to
// a multiple of four. The text is left out where it can be read back from the order bytes. An empty cell has neither.
import * as L from '../../../layout';
import { compare, copy, get, set } from '../../bytes';
import { decodeColumn, putOrder } from '../../keys/order';
import { KIND_NULL, kind, readCell, readValue, text, textSize, useText } from '../../scan/cell';
import { putShortOrder, shortKind } from '../../scan/fast-paths';

const PICK_ORDER_SIZE = 0;
const PICK_TEXT = 4;
const PICK_HEAD = 8;
const KIND_BITS = 3;
const KIND_MASK = 7;

function textSizeOf(pick: i32): i32 {
  return get(pick, PICK_TEXT) >>> KIND_BITS;
}

function contentSize(pick: i32): i32 {
  return get(pick, PICK_ORDER_SIZE) + textSizeOf(pick);
}

function pickSize(pick: i32): i32 {
  return PICK_HEAD + ((contentSize(pick) + 3) & ~3);
}

/** Completes a pick whose order bytes end at `orderEnd`, with `size` bytes of the text in hand. */
function putPick(to: i32, orderEnd: i32, pickKind: i32, size: i32): i32 {
  set(to, PICK_ORDER_SIZE, orderEnd - to - PICK_HEAD);
  set(to, PICK_TEXT, (size << KIND_BITS) | pickKind);
  if (size > 0) copy(orderEnd, text, size);
  return to + pickSize(to);
}

function putAnyOrdered(to: i32, step: i32): i32 {
  const orderEnd = putOrder(to + PICK_HEAD, step);
  if (orderEnd === 0) return 0;
  if (textSize === 0) return putPick(to, to + PICK_HEAD, kind, 0);
  const type = get(step, L.STEP_FLAGS) & L.TYPE_MASK;
  if (type === L.TYPE_ANY || type === L.TYPE_TEXT) return putPick(to, orderEnd, kind, 0);
  // The host may have respelled a number or a date, and the result should be the cell.
  if (type !== L.TYPE_NATURAL) readValue(step);
  return putPick(to, orderEnd, kind, textSize);
}

function putUnordered(to: i32, step: i32): i32 {
  readValue(step);
  const isEmpty = textSize === 0;
  readCell(step);
  return putPick(to, to + PICK_HEAD, kind, isEmpty ? 0 : textSize);
}

/** Whether `later` has a value, and `earlier` has none or is on the other side of it than `sign` says. */
function beats(later: i32, earlier: i32, sign: i32): bool {
  const size = get(later, PICK_ORDER_SIZE);
  const earlierSize = get(earlier, PICK_ORDER_SIZE);
  if (size === 0 || earlierSize === 0) return size > 0;
  return compare(later + PICK_HEAD, size, earlier + PICK_HEAD, earlierSize) * sign > 0;
}

function copyPick(to: i32, pick: i32): i32 {
  const size = pickSize(pick);
  // The last eight bytes may overlap those before them.
  for (let done = 0; done < size - 8; done += 8) store<u64>(to + done, load<u64>(pick + done));
  store<u64>(to + size - 8, load<u64>(pick + size - 8));
  return to + size;
}

/** Puts the winner in the earlier pick's place if it has that size. Who wins cannot be predicted, so it copies either way. */
function replace(earlier: i32, winner: i32): bool {
  if (pickSize(winner) !== pickSize(earlier)) return false;
  copyPick(earlier, winner);
  return true;
}

class Pick {
  end(field: i32): i32 {
    return field + pickSize(field);
  }

  read(_step: i32, field: i32, spare: i32): void {
    const pickKind = contentSize(field) === 0 ? KIND_NULL : get(field, PICK_TEXT) & KIND_MASK;
    const isInOrder = textSizeOf(field) === 0 && contentSize(field) > 0;
    if (isInOrder) useText(pickKind, spare, decodeColumn(spare, field + PICK_HEAD) - spare);
    else useText(pickKind, field + PICK_HEAD + get(field, PICK_ORDER_SIZE), textSizeOf(field));
  }
}

class OrderedPick extends Pick {
  start(step: i32, to: i32): i32 {
    const orderEnd = putShortOrder(to + PICK_HEAD, step);
    return orderEnd === 0 ? putAnyOrdered(to, step) : putPick(to, orderEnd, shortKind(), 0);
  }
}

export class Min extends OrderedPick {
  update(earlier: i32, later: i32): bool {
    return replace(earlier, select(later, earlier, inline.always(beats(later, earlier, -1))));
  }

  merge(to: i32, earlier: i32, later: i32): i32 {
    return copyPick(to, beats(later, earlier, -1) ? later : earlier);
  }
}

export class Max extends OrderedPick {
  update(earlier: i32, later: i32): bool {
    return replace(earlier, select(later, earlier, inline.always(beats(later, earlier, 1))));
  }

  merge(to: i32, earlier: i32, later: i32): i32 {
    return copyPick(to, beats(later, earlier, 1) ? later : earlier);
  }
}

class UnorderedPick extends Pick {
  start(step: i32, to: i32): i32 {
    return putUnordered(to, step);
  }
}

export class First extends UnorderedPick {
  update(earlier: i32, later: i32): bool {
    return contentSize(earlier) > 0 || replace(earlier, later);
  }

  merge(to: i32, earlier: i32, later: i32): i32 {
    return copyPick(to, contentSize(earlier) > 0 ? earlier : later);
  }
}

export class Last extends UnorderedPick {
  update(earlier: i32, later: i32): bool {
    return contentSize(later) === 0 || replace(earlier, later);
  }

  merge(to: i32, earlier: i32, later: i32): i32 {
    return copyPick(to, contentSize(later) > 0 ? later : earlier);
  }
}
