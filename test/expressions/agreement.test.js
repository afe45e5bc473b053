// The kernel's instructions give what their definitions in JavaScript give, on generated expressions and awkward cells.
import fc from 'fast-check';
import t from 'tap';
import { holds } from '../support/jobs.js';
import { expressionOf, rowsOf, TYPES } from './generate.js';
import { checkDoorsAgree } from './support.js';

const seeds = fc.noBias(fc.integer({ min: 1, max: 1e9 }));

for (const type of TYPES) {
  const check = (seed, depth) => checkDoorsAgree(expressionOf(seed, type, 'any', depth), rowsOf(seed, 40, false));
  await holds(t, `expressions that give a ${type}`, [seeds, fc.integer({ min: 1, max: 3 })], check, 60);
}
