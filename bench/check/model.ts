// The rows that each job should give, worked out from its input in the plainest way.
import type { Table } from '../data/tables.ts';
import { type Job, tablesOf } from '../job.ts';
import { addCell, Digest, hashText } from './digest.ts';
import { columnIndex, readRows, rowHasher } from './rows.ts';

export const SUM_COLUMN = 'amount_sum';

export const toCents = (amount: string): number => Math.round(Number(amount) * 100);

/** Sums are compared as whole cents, however a tool spells them. */
export function addSum(rowHash: number, cents: number): number {
  return addCell(rowHash, hashText(SUM_COLUMN), hashText(String(cents)));
}

async function allRows(input: Table): Promise<Digest> {
  const digest = new Digest();
  await readRows(input.path, (columns) => {
    const hash = rowHasher(columns);
    return (row) => digest.add(hash(row));
  });
  if (digest.rows !== input.rows) throw new Error(`${input.path} has ${digest.rows} rows, not ${input.rows}; delete it`);
  return digest;
}

async function aggregated(input: Table, by: string): Promise<Digest> {
  const groups = new Map<string, { count: number; cents: number }>();
  await readRows(input.path, (columns) => {
    const [keyAt, amountAt] = [columnIndex(columns, by), columnIndex(columns, 'amount')];
    return (row) => {
      const key = row.text(keyAt);
      let group = groups.get(key);
      if (!group) groups.set(key, (group = { count: 0, cents: 0 }));
      group.count++;
      group.cents += toCents(row.text(amountAt));
    };
  });
  const digest = new Digest();
  for (const [key, { count, cents }] of groups) {
    const keyHash = addCell(0, hashText(by), hashText(key));
    digest.add(addSum(addCell(keyHash, hashText('count'), hashText(String(count))), cents));
  }
  return digest;
}

async function joined(left: Table, right: Table, by: string): Promise<Digest> {
  const suffix = left.name === right.name ? '_right' : '';
  const matches = new Map<string, number>();
  await readRows(right.path, (columns) => {
    const keyAt = columnIndex(columns, by);
    const hash = rowHasher(columns.map((name) => (name === by ? undefined : name + suffix)));
    return (row) => matches.set(row.text(keyAt), hash(row));
  });
  const digest = new Digest();
  await readRows(left.path, (columns) => {
    const keyAt = columnIndex(columns, by);
    const hash = rowHasher(columns);
    return (row) => {
      const match = matches.get(row.text(keyAt));
      if (match !== undefined) digest.add(hash(row) + match);
    };
  });
  return digest;
}

/** The right side is made of the left's own rows, so a row is known by its id. */
async function subtracted(left: Table, right: Table): Promise<Digest> {
  const removed = new Set<string>();
  await readRows(right.path, (columns) => {
    const idAt = columnIndex(columns, 'id');
    return (row) => removed.add(row.text(idAt));
  });
  const digest = new Digest();
  await readRows(left.path, (columns) => {
    const idAt = columnIndex(columns, 'id');
    const hash = rowHasher(columns);
    return (row) => {
      if (!removed.has(row.text(idAt))) digest.add(hash(row));
    };
  });
  return digest;
}

const known = new Map<string, Promise<Digest>>();

function once(name: unknown[], work: () => Promise<Digest>): Promise<Digest> {
  const digest = known.get(String(name)) ?? work();
  known.set(String(name), digest);
  return digest;
}

export function expectedRows(job: Job): Promise<Digest> {
  const paths = tablesOf(job).map(({ path }) => path);
  switch (job.kind) {
    case 'partition':
    case 'sort':
      return once(paths, () => allRows(job.input));
    case 'aggregate':
      return once([job.kind, job.by, paths], () => aggregated(job.input, job.by));
    case 'join':
      return once([job.kind, job.by, paths], () => joined(job.input, job.right, job.by));
    case 'subtract':
      return once([job.kind, paths], () => subtracted(job.input, job.right));
  }
}
