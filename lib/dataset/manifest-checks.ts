// What the fields of a manifest may hold. Nothing in one is used before it has passed these tests.

import { STORED_FORMATS } from '../formats/index.ts';
import { ORDER_TYPES } from '../keys/columns.ts';
import { HASH_NAMES } from '../keys/hash.ts';
import { among, having, isCount, isFlag, isText, listOf, matching, orNull, someOf, type Test } from './json-tests.ts';

/** Version 2 is version 1 with `features`. A dataset that uses none is written as version 1. */
export const NEWEST_VERSION = 2;
/** Which of the kernel's key encodings range bounds are in. */
export const KEY_ENCODING = 1;

function areStarts(value: unknown): boolean {
  const { starts, buckets } = value as { starts: number[]; buckets: number };
  return starts[0] === 0 && starts.every((start, index) => start < (starts[index + 1] ?? buckets));
}

const isPartitionCount: Test = (value) => isCount(value) && value !== 0;
const isOrder = someOf(
  having({ column: isText, type: among('any', ...ORDER_TYPES), descending: isFlag, decimal: among('.', ',') }),
);
const isCoalesced = having({
  type: among('coalesced'),
  by: someOf(isText),
  exactKeys: isFlag,
  hash: among(...HASH_NAMES),
  buckets: isPartitionCount,
  starts: someOf(isCount),
});
const PARTITIONINGS: Test[] = [
  having({ type: among('value'), by: isOrder, exactKeys: isFlag, dropKeys: isFlag, escaped: among(true, undefined) }),
  having({
    type: among('hash'),
    by: someOf(isText),
    exactKeys: isFlag,
    hash: among(...HASH_NAMES),
    partitions: isPartitionCount,
  }),
  having({
    type: among('range'),
    by: isOrder,
    exactKeys: isFlag,
    nulls: listOf(isText),
    keyEncoding: among(KEY_ENCODING),
    bounds: listOf(matching(/^([0-9a-f]{2})+$/)),
  }),
  (value) => isCoalesced(value) && areStarts(value),
  having({ type: among('numbered'), partitions: isPartitionCount }),
  having({ type: among('none') }),
];
export const HEADER_CHECKS: Record<string, Test> = {
  version: among(1, NEWEST_VERSION),
  features: (value) => value === undefined || having({})(value),
  format: among(...STORED_FORMATS),
  dialect: having({
    delimiter: matching(/^[^"\r\n]*$/),
    quote: isFlag,
    quoteChar: (value) => value === undefined || matching(/^[!#-~]$/)(value),
    escape: orNull(matching(/^[!-~]$/)),
    spaced: isFlag,
    header: isFlag,
    ragged: isFlag,
  }),
  columns: listOf(isText),
  headerLine: orNull(isText),
  comments: listOf(isText),
  normalisedKeys: among(true, undefined),
  partitioner: (value) => PARTITIONINGS.some((test) => test(value)),
  sort: orNull(having({ by: isOrder, exactKeys: isFlag, nulls: listOf(isText) })),
};
export const isEntry = having({
  path: isText,
  partition: isCount,
  rows: isCount,
  bytes: isCount,
  head: isCount,
  crc32: isText,
  width: (value) => value === undefined || isCount(value),
});
