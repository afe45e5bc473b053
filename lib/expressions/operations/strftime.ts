// The specifiers of `strftime`. The kernel has the numeric ones that are common.
import { quoted } from '../../errors.ts';
import { ValueError } from '../../formats/scan/row-program.ts';
import { DAY, padded, type Time } from '../values/time.ts';

const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');
const DAY_MS = DAY * 1000;

/** Counted from 0. */
function dayOfYear(clock: Date): number {
  return Math.floor((clock.getTime() - new Date(0).setUTCFullYear(clock.getUTCFullYear())) / DAY_MS);
}

function daysSinceMonday(clock: Date): number {
  return (clock.getUTCDay() + 6) % 7;
}

/** An ISO week belongs to the year of its Thursday. */
function thursdayOf(clock: Date): Date {
  return new Date(clock.getTime() + (3 - daysSinceMonday(clock)) * DAY_MS);
}

/** Each with its width. `%-d` and the like leave out the leading zeros. */
const NUMBERS: Record<string, [number, (clock: Date, time: Time) => number]> = {
  Y: [4, (clock) => clock.getUTCFullYear()],
  y: [2, (clock) => clock.getUTCFullYear() % 100],
  m: [2, (clock) => clock.getUTCMonth() + 1],
  d: [2, (clock) => clock.getUTCDate()],
  H: [2, (clock) => clock.getUTCHours()],
  I: [2, (clock) => clock.getUTCHours() % 12 || 12],
  M: [2, (clock) => clock.getUTCMinutes()],
  S: [2, (clock) => clock.getUTCSeconds()],
  g: [3, (_, time) => Math.floor(time.nanoseconds / 1e6)],
  f: [6, (_, time) => Math.floor(time.nanoseconds / 1e3)],
  n: [9, (_, time) => time.nanoseconds],
  j: [3, (clock) => dayOfYear(clock) + 1],
  w: [1, (clock) => clock.getUTCDay()],
  u: [1, (clock) => daysSinceMonday(clock) + 1],
  U: [2, (clock) => Math.floor((dayOfYear(clock) + 7 - clock.getUTCDay()) / 7)],
  W: [2, (clock) => Math.floor((dayOfYear(clock) + 7 - daysSinceMonday(clock)) / 7)],
  V: [2, (clock) => Math.floor(dayOfYear(thursdayOf(clock)) / 7) + 1],
  G: [4, (clock) => thursdayOf(clock).getUTCFullYear()],
};

const monthName = (clock: Date): string => MONTHS[clock.getUTCMonth()] as string;
const weekdayName = (clock: Date): string => WEEKDAYS[clock.getUTCDay()] as string;

const TEXTS: Record<string, (clock: Date, time: Time) => string> = {
  '%': () => '%',
  A: weekdayName,
  a: (clock) => weekdayName(clock).slice(0, 3),
  B: monthName,
  b: (clock) => monthName(clock).slice(0, 3),
  h: (clock) => monthName(clock).slice(0, 3),
  p: (clock) => (clock.getUTCHours() < 12 ? 'AM' : 'PM'),
  z: (_, time) => time.offsetText.replace(':00', ''),
  Z: (_, time) => (time.offset === 0 ? 'UTC' : time.offsetText),
  c: (_, time) => strftime(time, '%Y-%m-%d %H:%M:%S'),
  F: (_, time) => strftime(time, '%Y-%m-%d'),
  x: (_, time) => strftime(time, '%Y-%m-%d'),
  T: (_, time) => strftime(time, '%H:%M:%S'),
  X: (_, time) => strftime(time, '%H:%M:%S'),
};

export function strftime(time: Time, format: string): string {
  const { clock } = time;
  return format.replace(/%(-?)(.?)/gsu, (specifier, isUnpadded, letter) => {
    const [width = 0, field] = NUMBERS[letter] ?? [];
    const text = field ? padded(field(clock, time), isUnpadded ? 0 : width) : TEXTS[isUnpadded + letter]?.(clock, time);
    if (text === undefined) throw new ValueError(`has the unknown specifier ${quoted(specifier)} in its format`);
    return text;
  });
}
