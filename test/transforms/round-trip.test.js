// Rows with nothing to quote take a shorter way in and out than the others, and must not differ for it.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { readRecords, writeParts } from 'rpart';
import t from 'tap';
import { holds, scratch } from './support.js';

const piece = fc.constantFrom(
  '',
  ' ',
  '\t',
  ',',
  '"',
  '\n',
  '\r',
  '\0',
  '\x01',
  '\\',
  'é',
  '東',
  '😀',
  'long enough to be a view ',
);
const cell = fc.oneof(
  fc.stringMatching(/^[a-z0-9]{0,40}$/),
  fc.array(piece, { maxLength: 3 }).map((pieces) => pieces.join('')),
);
const COLUMNS = ['a', '__proto__', 'c'];

t.test('cells come back as they were written', async (t) => {
  const folder = scratch(t);
  let runs = 0;
  const rows = fc.array(fc.tuple(cell, cell, cell), { minLength: 1, maxLength: 40 });
  await holds(
    t,
    'in CSV and TSV',
    [rows, fc.constantFrom('csv', 'tsv'), fc.integer({ min: 1, max: 3 })],
    async (all, format, width) => {
      const out = `${folder}/${runs++}`;
      const columns = COLUMNS.slice(0, width);
      const table = all.map((cells) => cells.slice(0, width));
      const records = table.map((cells) => Object.fromEntries(cells.map((text, index) => [columns[index], text])));
      await pipeline(
        records.map((value) => ({ key: null, value })),
        writeParts(out, { format }),
      );
      const text = fs.readFileSync(`${out}/part-00000.${format}`, 'utf8');
      assert.deepEqual(parse(text, { delimiter: format === 'csv' ? ',' : '\t', record_delimiter: '\n' }), [columns, ...table]);
      assert.deepEqual(await readRecords(out).toArray(), records);
    },
    150,
  );
});
