// The benchmark's rows: shop events of about 90 bytes as CSV. The seed is fixed, so every machine gets the same bytes.

export type Event = {
  /** Counts from 1, so it shows whether an output kept the input's order. */
  id: number;
  ts: string;
  /** One value per five rows. */
  user: string;
  /** 50 values, of which the commonest has a quarter of the rows. */
  country: string;
  /** 10,000 values. */
  store: string;
  amount: number;
  qty: number;
  /** One in twenty needs quoting, and one in two hundred holds a quote and a line break. */
  note: string;
};

export const EVENT_COLUMNS = ['id', 'ts', 'user', 'country', 'store', 'amount', 'qty', 'note'];
export const USER_COLUMNS = ['user', 'plan', 'score'];
export const ROWS_PER_USER = 5;

const SEED = 2654435761;
const SECONDS_PER_DAY = 86_400;
const WORDS = 'order refund late gift card mobile café retry bulk promo store web 東京 return cash trial'.split(' ');

function listOf<T>(length: number, item: (index: number) => T): T[] {
  return Array.from({ length }, (_, index) => item(index));
}

export const COUNTRIES = listOf(50, (index) => String.fromCharCode(65 + (index % 26), 65 + ((index * 7) % 25)));

export function userName(number: number): string {
  return `u${String(number).padStart(8, '0')}`;
}

/** Marsaglia's xorshift32, as numbers in [0, 1). */
function xorshift(seed: number): () => number {
  let state = seed | 0;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

export function* events(rows: number): Generator<Event> {
  const random = xorshift(SEED);
  const below = (limit: number): number => Math.floor(random() * limit);
  const word = (): string | undefined => WORDS[below(WORDS.length)];
  const note = (): string => {
    const kind = below(200);
    if (kind === 0) return `${word()} "${word()}"\n${word()}`;
    if (kind < 10) return `${word()}, ${word()}, ${word()} ${word()}`;
    return `${word()} ${word()} ${word()} ${word()} ${word()} ${word()}`;
  };
  // Formatting a Date for each row would double the time.
  const days = listOf(365, (day) => new Date(Date.UTC(2025, 0, 1 + day)).toISOString().slice(0, 10));
  const times = listOf(SECONDS_PER_DAY, (second) => new Date(second * 1000).toISOString().slice(11, 19));
  for (let id = 1; id <= rows; id++) {
    const second = below(days.length * SECONDS_PER_DAY);
    yield {
      id,
      ts: `${days[Math.floor(second / SECONDS_PER_DAY)]}T${times[second % SECONDS_PER_DAY]}Z`,
      user: userName(below(Math.ceil(rows / ROWS_PER_USER))),
      country: COUNTRIES[Math.floor(COUNTRIES.length * random() ** 3)] as string,
      store: `s${below(10_000)}`,
      amount: below(100_000) / 100,
      qty: 1 + below(20),
      note: note(),
    };
  }
}

/** The right side of the join: a row for every second user of `events(eventRows)`. */
export function* users(eventRows: number): Generator<{ user: string; plan: string; score: number }> {
  for (let id = 1; id <= eventRows / ROWS_PER_USER / 2; id++) {
    yield { user: userName(2 * id - 2), plan: `p${id % 7}`, score: id % 1000 };
  }
}
