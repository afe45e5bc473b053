// Reads back the first column of a range bound, whose bytes are described in the kernel's `keys/order.ts`.
import { TAG_EMPTY } from '../kernel/opcodes.ts';
import type { OrderColumn } from './columns.ts';

/** A number is in scientific notation, and a time is milliseconds since 1970, rounded down. */
export type BoundValue = { kind: 'text' | 'number'; text: string } | { kind: 'time'; milliseconds: number } | { kind: 'empty' };

const TAG_NEGATIVE = 0x10;
const TAG_ZERO = 0x11;
const TAG_TEXT = 0x20;
const NUMBER_END = 1;
const EXPONENT_BIAS = 128;
const LARGEST_SHORT_EXPONENT = 120;
const PAIR_BIAS = 3;
/** The seconds of 1970-01-01 in key bytes. */
const EPOCH = 865_566n * 86_400n;
const DATE_BYTES = 12;

function numberOf(tag: number, encoded: Uint8Array): BoundValue | undefined {
  if (tag === TAG_ZERO) return { kind: 'number', text: '0' };
  const [first = 0, ...rest] = tag === TAG_NEGATIVE ? encoded.map((byte) => -byte) : encoded;
  const exponent = first - EXPONENT_BIAS;
  if (Math.abs(exponent) > LARGEST_SHORT_EXPONENT || !rest.includes(NUMBER_END)) return undefined;
  const pairs = rest.slice(0, rest.indexOf(NUMBER_END)).map((pair) => String(pair - PAIR_BIAS).padStart(2, '0'));
  return { kind: 'number', text: `${tag === TAG_NEGATIVE ? '-' : ''}0.${pairs.join('')}e${exponent}` };
}

function timeOf(encoded: Buffer): BoundValue | undefined {
  if (encoded.length < DATE_BYTES) return undefined;
  return {
    kind: 'time',
    milliseconds: Number(encoded.readBigInt64BE() - EPOCH) * 1000 + Math.floor(encoded.readInt32BE(8) / 1e6),
  };
}

/** A long bound is cut short. What is left of an ascending one still lies between its neighbours. */
function textOf(encoded: Buffer, descending: boolean): BoundValue | undefined {
  const end = encoded.indexOf(0);
  const text = encoded.subarray(0, end < 0 ? undefined : end);
  if (text.includes(1) || (end < 0 && (descending || text.some((byte) => byte > 0x7f)))) return undefined;
  return { kind: 'text', text: text.toString() };
}

/** Returns nothing where the bytes do not tell. */
export function firstValueOf(bound: string, { type, descending }: OrderColumn): BoundValue | undefined {
  const stored = Buffer.from(bound, 'hex');
  if (stored[0] === TAG_EMPTY) return { kind: 'empty' };
  if (type === 'natural') return undefined;
  const bytes = descending ? Buffer.from(stored.map((byte) => ~byte)) : stored;
  const [tag = 0] = bytes;
  if (tag !== TAG_TEXT) return numberOf(tag, bytes.subarray(1));
  return type === 'any' || type === 'text' ? textOf(bytes.subarray(1), descending) : timeOf(bytes.subarray(1));
}
