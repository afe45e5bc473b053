// Dates as people write them, rewritten as the ISO 8601 that the kernel parses.
import { ValueError } from '../formats/scan/row-program.ts';

export type DateType = 'date' | 'dmy' | 'mdy';

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+/;
const TIME =
  /(?:t|,?\s+(?:at\s+)?|_|:)(\d{1,2})(?::?(\d\d)(?::?(\d\d)(?:[.,](\d+))?)?)?\s*([ap])?(?:\.?m\.?)?\s*(?:z|utc|gmt)?\s*(?:([+-])(\d\d?):?(\d\d)?)?$/y;

type Parts = Partial<Record<'year' | 'month' | 'day', string>>;

const NAME = '(?<month>[a-z]{3,9})\\.?';
const DAY = '(?<day>\\d{1,2})(?:st|nd|rd|th)?';
const YEAR = '(?<year>\\d{4})';
const ANY_YEAR = '(?<year>\\d{4}|\\d\\d)';
const anchored = (patterns: string[]): RegExp[] => patterns.map((pattern) => new RegExp(`^${pattern}(?!\\d)`));

const UNAMBIGUOUS = anchored([
  `${YEAR}[-/. ] ?(?<month>\\d{1,2})[-/. ] ?${DAY}\\.?`,
  `${YEAR}(?<month>\\d\\d)(?<day>\\d\\d)`,
  `${YEAR}[年년] ?(?<month>\\d{1,2})[月월] ?${DAY}[日일]`,
  `${YEAR}[-/. ]${NAME}[-/. ]${DAY}`,
  `${DAY}\\.?[-/ ]?${NAME},?[-/ ]?${ANY_YEAR}`,
  `${NAME}[-/ ]${DAY}(?:,\\s*|[-/ ])${ANY_YEAR}`,
  `${NAME}(?:,? |[-/])${YEAR}$`,
  `${YEAR}[-/ ]${NAME}$`,
  `${YEAR}(?:[-/](?<month>\\d\\d?))?$`,
]);
const PATTERNS = {
  date: UNAMBIGUOUS,
  dmy: [...anchored([`${DAY}[-/. ] ?(?<month>\\d{1,2})[-/. ] ?${ANY_YEAR}\\.?`]), ...UNAMBIGUOUS],
  mdy: [...anchored([`(?<month>\\d{1,2})[-/. ] ?${DAY}[-/. ] ?${ANY_YEAR}`]), ...UNAMBIGUOUS],
};

function pad(value: string | number | undefined, size = 2): string {
  return String(value ?? 0).padStart(size, '0');
}

function isoDay({ year = '', month = '1', day = '1' }: Parts): string | undefined {
  const monthNumber = /\d/.test(month) ? Number(month) : MONTHS.findIndex((name) => name.startsWith(month)) + 1;
  // Two digits mean 1969 to 2068, as in POSIX.
  const fullYear = year.length === 2 ? Number(year) + (Number(year) < 69 ? 2000 : 1900) : Number(year);
  const date = new Date(0);
  date.setUTCFullYear(fullYear, monthNumber - 1, Number(day));
  return date.getUTCMonth() === monthNumber - 1 ? date.toISOString().slice(0, 10) : undefined;
}

/** `2024-W05-3` and `2024-031`, as a calendar date followed by the rest. */
function fromWeekOrOrdinal(text: string): string {
  return text.replace(/^(\d{4})(?:-?w(\d\d)(?:-?([1-7]))?|-(\d{3}))(?!\d)/, (all, year, week, weekday = 1, ordinal) => {
    const day = (number: number): Date => new Date(Date.UTC(Number(year), 0, number));
    const date = week ? day(4 - ((day(4).getUTCDay() + 6) % 7) + (week - 1) * 7 + (weekday - 1)) : day(Number(ordinal));
    const fits = week ? week >= 1 && week <= 53 : date.getUTCFullYear() === Number(year);
    return fits ? date.toISOString().slice(0, 10) : all;
  });
}

function isoTime(text: string, from: number): string | undefined {
  if (from === text.length) return '';
  TIME.lastIndex = from;
  const [, hours, minutes, seconds, fraction = '0', half, sign, offsetHours, offsetMinutes] = TIME.exec(text) ?? [];
  if (hours === undefined || (half && Number(hours) > 12)) return undefined;
  const hour = half ? (Number(hours) % 12) + (half === 'p' ? 12 : 0) : Number(hours);
  const isInDay =
    hour < 24 ? Number(minutes ?? 0) < 60 && Number(seconds ?? 0) <= 60 : hour === 24 && !Number(minutes) && !Number(seconds);
  if (!isInDay || Number(offsetHours) > 23 || Number(offsetMinutes) > 59) return undefined;
  return `T${pad(hour)}:${pad(minutes)}:${pad(seconds)}.${fraction}${sign ? `${sign}${pad(offsetHours)}:${pad(offsetMinutes)}` : ''}`;
}

/** What programs print, in the spellings that the patterns know. */
function fromProgramStyle(text: string): string {
  return (
    text
      // C's `ctime` has the year last.
      .replace(/^([a-z]{3} \d\d?) (\d\d?:[\d:.]+(?: \S+)?) (\d{4})$/, '$1 $3 $2')
      // JavaScript, Go and Java name the zone after its offset.
      .replace(/(?<=:\d\d(?:\.\d+)? ?(?:gmt)?(?:[+-]\d\d:?\d\d|z))(?: \([^()]+\)| [a-z]{3,5}|\[[^\]]+\])$/, '')
      // A time key finaliser of digits alone.
      .replace(/^(\d{8})(\d{4}(?:\d\d)?)$/, '$1t$2')
      // Finnish and Danish times have dots.
      .replace(
        /(?<=\d{4}\.? |\d[-/.]\d\d? )(\d\d?)\.(\d\d)(?:\.(\d\d))?$/,
        (_, hours, minutes, seconds = '00') => `${hours}:${minutes}:${seconds}`,
      )
  );
}

export function isoDate(value: string, type: DateType): string | undefined {
  const text = fromWeekOrOrdinal(fromProgramStyle(value.toLowerCase().replace(/\s+/g, ' ').replace(WEEKDAY, '')));
  for (const pattern of PATTERNS[type]) {
    const match = pattern.exec(text);
    const day = match && isoDay(match.groups ?? {});
    const time = match && day ? isoTime(text, match[0].length) : undefined;
    if (time !== undefined) return day + time;
  }
  return undefined;
}

/** The types under which all the values are dates. Only `date` is named if that will do. */
export function dateTypesFor(values: readonly string[]): DateType[] {
  const types = (['date', 'dmy', 'mdy'] as const).filter((type) => values.every((value) => isoDate(value, type)));
  return types.includes('date') ? ['date'] : types;
}

export function requireDate(text: string, type: DateType): string {
  const iso = isoDate(text, type);
  if (iso !== undefined) return iso;
  const others = dateTypesFor([text]).map((other) => `:${other}`);
  if (others.length > 0) throw new ValueError(`is not a date that :${type} reads; ask for ${others.join(' or ')}`);
  throw new ValueError('is not a date; if it means "no value", name it with --null');
}
