// Instants, each with the offset from UTC in which it is shown.
import { ValueError } from '../../formats/scan/row-program.ts';
import { dateTypesFor, isoDate } from '../../keys/dates.ts';

export const DAY = 86400;
/** The start of the year 0 and of the year 10000, in seconds since 1970. */
const EARLIEST = -62167219200;
const TOO_LATE = 253402300800;
/** What `isoDate` writes. */
const ISO = /^(.{10})(?:T(\d\d):(\d\d):(\d\d)\.(\d+)(?:([+-])(\d\d):(\d\d))?)?$/;

export function padded(value: number, width: number): string {
  return String(value).padStart(width, '0');
}

export class Time {
  /** Since 1970 in UTC. */
  readonly seconds: number;
  readonly nanoseconds: number;
  /** The seconds that its clock is ahead of UTC. */
  readonly offset: number;

  /** Throws a `ValueError`, which ends with `advice`, unless the year has four digits. */
  constructor(seconds: number, nanoseconds = 0, offset = 0, advice = '') {
    if (!(seconds + offset >= EARLIEST && seconds + offset < TOO_LATE)) {
      throw new ValueError(`gives a time outside the years 0 to 9999${advice}`);
    }
    this.seconds = seconds;
    this.nanoseconds = nanoseconds;
    this.offset = offset;
  }

  /** A date whose UTC fields are those of this time's clock. */
  get clock(): Date {
    return new Date((this.seconds + this.offset) * 1000);
  }

  /** The offset as `+01:00`, less any seconds. */
  get offsetText(): string {
    const minutes = Math.floor(Math.abs(this.offset) / 60);
    return `${this.offset < 0 ? '-' : '+'}${padded(Math.floor(minutes / 60), 2)}:${padded(minutes % 60, 2)}`;
  }

  /** ISO 8601, with 0, 3, 6 or 9 decimals. It has no seconds in an offset, so a time with such an offset is shown in UTC. */
  toString(): string {
    if (this.offset % 60 !== 0) return String(new Time(this.seconds, this.nanoseconds));
    const fraction = padded(this.nanoseconds, 9).replace(/(?:000)+$/, '');
    return `${this.clock.toISOString().slice(0, 19)}${fraction && '.'}${fraction}${this.offset === 0 ? 'Z' : this.offsetText}`;
  }
}

export function compareTimes(a: Time, b: Time): number {
  return a.seconds - b.seconds || a.nanoseconds - b.nanoseconds;
}

/** Reads what the `date` order reads. Throws a `ValueError` for anything else. */
export function parseTime(text: string): Time {
  const [, day, hours, minutes, seconds, fraction = '', sign, ...offset] = ISO.exec(isoDate(text, 'date') ?? '') ?? [];
  if (day === undefined) {
    if (dateTypesFor([text]).length > 0)
      throw new ValueError('does not show which of its numbers is the day and which the month');
    throw new ValueError('is not a date; if it means "no value", name it with --null');
  }
  const secondsOf = (...parts: (string | undefined)[]): number =>
    Number(parts[0] ?? 0) * 3600 + Number(parts[1] ?? 0) * 60 + Number(parts[2] ?? 0);
  const local = Date.parse(day) / 1000 + secondsOf(hours, minutes, seconds);
  return new Time(local + secondsOf(...offset) * (sign === '-' ? 1 : -1), Number(fraction.slice(0, 9).padEnd(9, '0')));
}
