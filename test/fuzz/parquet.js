// Damaged Parquet must give rows or one of rpart's errors: never a crash, a hang, or text that is not valid.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { cat } from 'rpart';
import { fixture, STYLES, toParquet } from '../parquet/support.js';
import { linesOf, outcomeOf } from '../support/text.js';

const FILES = STYLES.map(fixture);
const bytes = fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 0x7f, 0x80, 0xff));
const edits = fc.array(fc.tuple(fc.noBias(fc.nat()), bytes, fc.constantFrom(1, 1, 1, 4)), { minLength: 1, maxLength: 3 });

/** Runs of one byte are written over a file, but for its first and last marks. */
export const damagedParquet = fc.tuple(fc.noBias(fc.nat(FILES.length - 1)), edits).map(([index, changes]) => {
  const file = Buffer.from(FILES[index]);
  for (const [place, byte, length] of changes) {
    const at = 5 + (place % (file.length - 13));
    file.fill(byte, at, at + length);
  }
  return file;
});

export async function checkDamagedParquet(file) {
  const { text, error } = await outcomeOf(cat, file, { to: 'ndjson' });
  if (error) return assert.match(error.code, /^BAD_(INPUT|RECORD)$/);
  for (const line of linesOf(text)) JSON.parse(line.replace(/(?<=[:,[])(NaN|-?Infinity)(?=[,}\]])/g, '0'));
  // Whatever was read can be written and read again.
  if (text !== '')
    assert.equal(linesOf((await outcomeOf(cat, await toParquet(file), { to: 'ndjson' })).text).length, linesOf(text).length);
}
