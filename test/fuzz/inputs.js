// Generators of CSV and JSON text: well-formed, and with a few bytes changed.
import fc from 'fast-check';

export const rowEnd = fc.constantFrom('\n', '\n', '\r\n', '\r');

/** The long pieces push what follows across the kernel's windows of 16 and 64 bytes. */
const PIECES = [
  'a',
  '7',
  ' ',
  ',',
  ';',
  '\t',
  '|',
  '"',
  '\\',
  '\n',
  '\r\n',
  '\r',
  'é',
  '€',
  '😀',
  'x'.repeat(15),
  'y'.repeat(61),
];
export const text = fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 6 });

export const dialects = fc
  .record({
    delimiter: fc.constantFrom(',', ',', ';', '\t', '|', '::', '§'),
    escape: fc.constantFrom('"', '"', '\\'),
    quote: fc.constantFrom(true, true, true, false),
  })
  .map((dialect) => (dialect.quote ? dialect : { ...dialect, escape: '"' }));

function spellCell([value, alwaysQuoted], { delimiter, escape: mark, quote }) {
  const needsQuotes = value.includes(delimiter) || /^"|[\r\n]/.test(value);
  if (!quote || !(needsQuotes || alwaysQuoted)) return value;
  return `"${value.replace(/["\\]/g, (found) => (found === '"' || found === mark ? mark + found : found))}"`;
}

/** Rows of one to five cells, with no header. */
export function csvRows(dialect) {
  const cell = fc.tuple(text, fc.boolean()).map((pair) => spellCell(pair, dialect));
  const row = fc.tuple(fc.array(cell, { minLength: 1, maxLength: 5 }), rowEnd);
  return fc.array(row, { maxLength: 6 }).map((rows) => rows.map(([cells, end]) => cells.join(dialect.delimiter) + end).join(''));
}

const SCALARS = [
  '0',
  '-0',
  '1.50',
  '-12e+3',
  '1E400',
  '9007199254740993',
  'true',
  'false',
  'null',
  '"\\u00e9\\/"',
  '"\\ud83d\\ude00"',
];
const NAMES = ['"k"', '"k"', '"\\u006b"', '"a"', '""', '"k.a"'];

/** JSON objects, with any of `spaces` between their tokens. */
export function jsonObjects(spaces) {
  const space = fc.constantFrom('', '', ...spaces);
  const padded = (token) => fc.tuple(space, token, space).map((parts) => parts.join(''));
  const list = (item, open, close) => fc.array(padded(item), { maxLength: 4 }).map((items) => open + items.join(',') + close);
  const string = text.map((value) => JSON.stringify(value));
  return fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 3 }, fc.constantFrom(...SCALARS), string, list(tie('value'), '[', ']'), tie('object')),
    object: list(
      fc.tuple(padded(fc.constantFrom(...NAMES)), padded(tie('value'))).map((pair) => pair.join(':')),
      '{',
      '}',
    ),
  })).object;
}

export const ndjsonRows = fc
  .array(fc.tuple(jsonObjects([' ', '\t']), rowEnd), { maxLength: 5 })
  .map((rows) => rows.flat().join(''));

/** What follows the opening bracket of an array. */
export const jsonItems = fc.array(jsonObjects([' ', '\n', '\r\n']), { maxLength: 5 }).map((items) => `${items.join(',\n')}]`);

const HARMFUL = [...Buffer.from('"""\\,,;\t\n\r {}[]:0-.eu\0'), 0x80, 0xc3, 0xe2, 0xff];
const edit = fc.record({
  at: fc.nat(),
  cut: fc.constantFrom(0, 0, 1, 1, 5, Infinity),
  put: fc.array(fc.constantFrom(...HARMFUL), { maxLength: 2 }),
});

function applyEdit(content, { at, cut, put }) {
  const start = at % (content.length + 1);
  return Buffer.concat([content.subarray(0, start), Buffer.from(put), content.subarray(start + cut)]);
}

/** The bytes of some text after up to `edits` insertions, deletions and truncations. */
export function mutated(texts, edits) {
  return fc
    .tuple(texts, fc.array(edit, { maxLength: edits }))
    .map(([text, changes]) => changes.reduce(applyEdit, Buffer.from(text)));
}
