// The kernel's instructions give what their definitions in JavaScript give, on generated expressions and awkward cells.
import assert from 'node:assert/strict';
import os from 'node:os';
import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import { cat } from 'rpart';
import t from 'tap';
import { holds } from '../support/jobs.js';
import { runOn } from '../support/text.js';
import { expressionOf, rowsOf, TYPES } from './generate.js';
import { checkDoorsAgree } from './support.js';

const seeds = fc.noBias(fc.integer({ min: 1, max: 1e9 }));

for (const type of TYPES) {
  const check = (seed, depth) => checkDoorsAgree(expressionOf(seed, type, 'any', depth), rowsOf(seed, 40, false));
  await holds(t, `expressions that give a ${type}`, [seeds, fc.integer({ min: 1, max: 3 })], check, 60);
}

const CELLS = [
  '',
  '0',
  '-0.5',
  '5',
  '5.0',
  '5.0000001',
  '-5',
  '99999999',
  '123456789',
  '1e1',
  'a',
  'ab',
  'abcdefgh',
  'abcdefghi',
  'é',
  '"',
];
const constants = fc.constantFrom(
  ...['5', '-5', '0', '5.000000001', '4.999999999', '-0.500000001', '1e20', '-1e20', '99999999'],
  ...["'5'", "'a'", "'ab'", "'abcdefgh'", "'abcdefghh'", "'é'", "''"],
);
const columns = fc.constantFrom('a', 'b');
const signs = fc.constantFrom('=', '<', '<=', '>', '>=', '!=');
const conditions = fc.oneof(
  fc.tuple(columns, signs, constants),
  fc.tuple(constants, signs, columns),
  fc.tuple(columns, constants, constants).map(([column, a, b]) => [column, `in (${a}, ${b})`]),
  fc.tuple(columns, fc.constantFrom("like 'a%'", "like '5.%'", "like 'abcdefghi%'")),
);

await holds(
  t,
  'a filter that starts with ranges keeps and refuses the rows that it would otherwise',
  [fc.array(conditions, { minLength: 1, maxLength: 3 })],
  async (parts) => {
    const where = parts.map((words) => words.join(' '));
    const content = stringify([['a', 'b'], ...CELLS.flatMap((a) => CELLS.map((b) => [a, b]))]);
    const outcome = async (where) => {
      const { text, stats } = await runOn(cat, content, { where, rejects: os.devNull });
      return [text, stats.rowsRejected];
    };
    assert.deepEqual(await outcome(where), await outcome(['true', ...where]));
  },
  120,
);
