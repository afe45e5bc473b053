// Time zones, from the rules that come with Node.
import { quoted } from '../../errors.ts';
import { ValueError } from '../../formats/scan/row-program.ts';
import { DAY, Time } from '../values/time.ts';
import type { Operation } from './operation.ts';

/** Times may be scattered over any number of days, and zones may come from a column. */
const MAX_KEPT = 1 << 16;

const formats = new Map<string, Intl.DateTimeFormat>();
/** For each zone and day, its offset, or NaN if that changes during the day. Asking `Intl` takes microseconds. */
const dailyOffsets = new Map<Intl.DateTimeFormat, Map<number, number>>();
let keptDays = 0;

function formatOf(zone: string): Intl.DateTimeFormat {
  const name = zone.toLowerCase();
  try {
    if (!formats.has(name)) formats.set(name, new Intl.DateTimeFormat('en-US', { timeZone: zone, timeZoneName: 'longOffset' }));
  } catch {
    throw new ValueError(`has the unknown time zone ${quoted(zone)}; a zone has a name such as 'Europe/Oslo'`);
  }
  return formats.get(name) as Intl.DateTimeFormat;
}

function askOffset(format: Intl.DateTimeFormat, instant: number): number {
  const [, sign, hours = 0, minutes = 0, seconds = 0] =
    /GMT(.)(\d\d):(\d\d)(?::(\d\d))?/.exec(format.format(instant * 1000)) ?? [];
  const size = Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
  return sign === '+' ? size : 0 - size;
}

function offsetAt(format: Intl.DateTimeFormat, instant: number): number {
  const start = Math.floor(instant / DAY) * DAY;
  let offset = dailyOffsets.get(format)?.get(start);
  if (offset === undefined) {
    if (++keptDays % MAX_KEPT === 0) dailyOffsets.clear();
    const first = askOffset(format, start);
    offset = first === askOffset(format, start + DAY - 1) ? first : Number.NaN;
    dailyOffsets.set(format, (dailyOffsets.get(format) ?? new Map()).set(start, offset));
  }
  return Number.isNaN(offset) ? askOffset(format, instant) : offset;
}

/** The same instant, on the clock of a zone. */
export const IN_ZONE: Operation = {
  parameters: ['time', 'text'],
  result: 'time',
  run: ({ seconds, nanoseconds }: Time, zone: string) => new Time(seconds, nanoseconds, offsetAt(formatOf(zone), seconds)),
  checkConstants: (_: unknown, zone = 'UTC') => void formatOf(zone),
};
