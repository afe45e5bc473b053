// Reads the value of `--percentile`.
import { quoted, usage } from '../../errors.ts';
import { WHOLE_SHARE } from '../../kernel/opcodes.ts';
import type { Columns } from '../../keys/columns.ts';

export interface Percentile {
  columns: Columns;
  /** Of `WHOLE_SHARE`. */
  share: number;
  /** What the names of its result columns end in. */
  suffix: string;
}

/** With more, a percentile would be no whole share. */
const MAX_DECIMALS = 7;
/** Columns, a colon and a number, and then a comma or the end. A column's name may hold commas and colons too. */
const ITEM = /(.+?):\s*(\d*\.?\d+)\s*(?:,(?=.)|$)/gsy;

function percentileOf([, columns = '', number = '']: RegExpExecArray): Percentile {
  const [whole = '', fraction = ''] = number.split('.');
  const decimals = fraction.replace(/0+$/, '');
  if (Number(number) > 100 || decimals.length > MAX_DECIMALS)
    throw usage(`--percentile takes a number from 0 to 100 with up to ${MAX_DECIMALS} decimals, not ${number}`);
  const suffix = `p${Number(whole)}${decimals && '.'}${decimals}`;
  return { columns, share: Math.round((Number(number) * WHOLE_SHARE) / 100), suffix };
}

function parseList(list: unknown): Percentile[] {
  const items = typeof list === 'string' ? [...list.matchAll(ITEM)] : [];
  if (items.length === 0 || items.map(([item]) => item).join('') !== list)
    throw usage(`--percentile takes COL:P with P from 0 to 100, as in latency:50,latency:99.9, not ${quoted(String(list))}`);
  return items.map(percentileOf);
}

export function parsePercentiles(value: Columns): Percentile[] {
  const lists = [value].flat();
  return (lists.length > 0 ? lists : ['']).flatMap(parseList);
}
