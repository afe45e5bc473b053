// The key's columns, which are printed as functions are. Their text is read back from the group's key.
import { columnEnd, decodeColumn } from '../../keys/order';
import { KIND_NULL, KIND_STRING, kind, readCell, useText } from '../../scan/cell';

const KIND_BYTES = 4;

let column = 0;

/** Starts on the key of the group to print. Its columns must be read in order. */
export function useKey(firstColumn: i32): void {
  column = firstColumn;
}

function readColumn(columnKind: i32, spare: i32): void {
  useText(columnKind, spare, decodeColumn(spare, column) - spare);
  column = columnEnd(column);
}

/** It has no field. */
export class Key {
  start(_step: i32, to: i32): i32 {
    return to;
  }

  end(field: i32): i32 {
    return field;
  }

  update(_earlier: i32, _later: i32): bool {
    return true;
  }

  merge(to: i32, _earlier: i32, _later: i32): i32 {
    return to;
  }

  read(_step: i32, _field: i32, spare: i32): void {
    readColumn(KIND_STRING, spare);
  }
}

/** Its field is the kind of the group's first cell, so that a JSON number comes out as a number. */
export class JsonKey {
  start(step: i32, to: i32): i32 {
    readCell(step);
    store<i32>(to, kind);
    return to + KIND_BYTES;
  }

  end(field: i32): i32 {
    return field + KIND_BYTES;
  }

  update(_earlier: i32, _later: i32): bool {
    return true;
  }

  merge(to: i32, earlier: i32, _later: i32): i32 {
    store<i32>(to, load<i32>(earlier));
    return to + KIND_BYTES;
  }

  read(_step: i32, field: i32, spare: i32): void {
    readColumn(max(load<i32>(field), KIND_NULL), spare);
  }
}
