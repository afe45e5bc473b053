// Generated expressions give what DuckDB gives, on generated tables. SEED in the environment tries others.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import t from 'tap';
import { COLUMNS, expressionOf, rowsOf, TYPES } from '../expressions/generate.js';
import { printedValues } from '../expressions/support.js';
import { scratch } from '../support/command.js';

const SEED = Number(process.env.SEED ?? 1);
const CASES = 400;
const ROWS = 60;

function askDuckDb(folder, rows, expressions) {
  folder.write({ 'questions.json': JSON.stringify({ columns: COLUMNS, rows, expressions }) });
  const { status, stderr } = spawnSync('python', [fileURLToPath(new URL('expressions.py', import.meta.url))], {
    cwd: folder.cwd,
  });
  if (status !== 0) throw new Error(`expressions.py failed:\n${stderr}`);
  return JSON.parse(folder.read('answers.json'));
}

/** DuckDB keeps a decimal's trailing zeros, as rpart does in a cell that it passes on. */
const plain = (number) =>
  number
    .replace(/(\.\d*?)0+$/, '$1')
    .replace(/\.$/, '')
    .replace(/^(-?)\./, '$10.');

/** DuckDB rounds the operands of a quotient to doubles first. */
function isSame(type, ours, theirs) {
  if (ours === null || theirs === null) return ours === theirs;
  if (type === 'quotient') return Math.abs(ours - theirs) <= Math.abs(theirs) * 1e-15;
  return type === 'number' ? plain(ours) === plain(theirs) : String(ours) === theirs;
}

for (const [index, type] of [...TYPES, 'quotient'].entries()) {
  await t.test(`expressions that give a ${type}`, async (t) => {
    const first = (SEED * 10 + index) * CASES;
    const rows = rowsOf(first, ROWS, true);
    const seeds = Array.from({ length: CASES }, (_, offset) => first + offset);
    const answers = askDuckDb(
      scratch(t),
      rows,
      seeds.map((seed) => expressionOf(seed, type, 'duckdb')),
    );
    // DuckDB's integers and decimals have a fixed width, which a product may outgrow.
    const errors = answers.filter((answer) => typeof answer === 'string');
    t.strictSame(
      errors.filter((error) => !/overflow|out of range|could not cast/i.test(error)),
      [],
      'DuckDB reads them all',
    );
    t.ok(errors.length < CASES / 10, 'and few overflow');
    const differences = [];
    for (const [at, seed] of seeds.entries()) {
      if (typeof answers[at] === 'string') continue;
      const expression = expressionOf(seed, type, 'portable');
      const values = await printedValues(expression, rows, { decimal: '.' });
      const row = rows.findIndex((_, id) => !isSame(type, values[id], answers[at][id]));
      if (row >= 0) differences.push({ expression, row: rows[row], ours: values[row], theirs: answers[at][row] });
    }
    t.strictSame(differences, []);
  });
}
