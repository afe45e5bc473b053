// Evaluating expressions on a few rows, through the job functions and through the stream operator.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import { join } from 'node:path';
import { stringify } from 'csv-stringify/sync';
import { cat, chain, filter, RpartError } from 'rpart';
import { linesOf, runOn } from '../support/text.js';

export const csvOf = (records) => stringify(records, { header: true, quoted_string: true, quoted_empty: true });

/** A row's JSON ends with its computed member. A number stays as it is spelled, in `{ number }`. */
export function lastValueOf(line) {
  const token = /"result":(.*)}$/s.exec(line)[1];
  return /^[-\d]/.test(token) ? { number: token } : JSON.parse(token);
}

/** What an expression prints for each record, in a table of text cells. */
export async function printedValues(expression, records, options) {
  const { text } = await runOn(cat, csvOf(records), { add: `result=${expression}`, to: 'ndjson', keepBlank: true, ...options });
  return linesOf(text)
    .map(lastValueOf)
    .map((value) => value?.number ?? value);
}

/** The records that `filter` keeps. */
export const kept = (expression, records) => chain(records, filter(expression)).toArray();

/** The kernel prints for each row the value that JavaScript finds for it as an object, and they refuse the same rows. */
export async function checkDoorsAgree(expression, rows) {
  const records = rows.map((row, id) => ({ id: String(id), ...row }));
  const folder = fs.mkdtempSync(join(os.tmpdir(), 'rpart.test-'));
  const options = { add: `result=${expression}`, to: 'ndjson', header: true, delimiter: ',', rejects: join(folder, 'rejects') };
  const outcome = await runOn(cat, csvOf(records), options)
    .catch((error) => (error.code === 'BAD_OPTION' ? { error } : Promise.reject(error)))
    .finally(() => fs.rmSync(folder, { recursive: true }));
  if (outcome.error) return assert.rejects(kept(`(${expression}) is null`, records), { code: 'BAD_OPTION' });

  const results = new Map(linesOf(outcome.text).map((line) => [JSON.parse(line).id, lastValueOf(line)]));
  const accepted = records.flatMap((record) => {
    const value = results.get(record.id);
    return results.has(record.id) ? [{ ...record, expected: value === null ? 'null' : `=${value.number ?? value}` }] : [];
  });
  const different = await kept(`coalesce('=' || (${expression}), 'null') != expected`, accepted);
  assert.deepEqual(different, [], `JavaScript differs from the kernel on ${expression}`);
  for (const record of records.filter(({ id }) => !results.has(id)).slice(0, 5)) {
    const isBadValue = (error) => error instanceof RpartError && error.code === 'BAD_VALUE';
    await assert.rejects(
      kept(`(${expression}) is null`, [record]),
      isBadValue,
      `only the kernel refuses ${expression} on ${JSON.stringify(record)}`,
    );
  }
}
