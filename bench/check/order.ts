// Checks the order of rows by comparing each with the one before.
import type { Job } from '../job.ts';
import { columnIndex, Mismatch, type Row } from './rows.ts';

export interface Term {
  column: string;
  descending?: boolean;
}

const NUMERIC = new Set(['id', 'amount']);

/** The order that the job asks for. */
function termsOf(job: Job): Term[] {
  if (job.kind === 'sort' || job.kind === 'aggregate') return [{ column: job.by }];
  return job.kind === 'partition' && job.sorted ? [{ column: 'user' }, { column: 'amount', descending: true }] : [];
}

export class OrderCheck {
  /** Whether rows that the job's order leaves tied have kept the input's order. */
  stable = true;
  readonly #terms: Term[];
  /** How many of the terms the job asks for. The one after them is `id`. */
  readonly #required: number;
  #previous: (string | number)[] | undefined;

  constructor(job: Job, terms = termsOf(job)) {
    this.#required = terms.length;
    this.#terms = job.kind === 'aggregate' ? terms : [...terms, { column: 'id' }];
  }

  /** The next row is the first of a partition. */
  restart(): void {
    this.#previous = undefined;
  }

  /** Makes the function that takes each row of a file with these columns. */
  follower(columns: string[]): (row: Row) => void {
    const readers = this.#terms.map(({ column }): ((row: Row) => string | number) => {
      const at = columnIndex(columns, column);
      return NUMERIC.has(column) ? (row) => Number(row.text(at)) : (row) => row.text(at);
    });
    return (row) => this.#follow(readers.map((read) => read(row)));
  }

  #follow(values: (string | number)[]): void {
    const previous = this.#previous;
    this.#previous = values;
    if (!previous) return;
    const term = values.findIndex((value, index) => value !== previous[index]);
    if (term < 0) return;
    const falls = (values[term] as string | number) < (previous[term] as string | number);
    if (falls === (this.#terms[term]?.descending ?? false)) return;
    if (term < this.#required) throw new Mismatch(`rows are out of order by ${this.#terms[term]?.column}`);
    this.stable = false;
  }
}
