// What must hold of any input. Each check throws where it does not.
import assert from 'node:assert/strict';
import { isUtf8 } from 'node:buffer';
import { parse } from 'csv-parse/sync';
import { aggregate, cat, sort } from 'rpart';
import { linesOf, outcomeOf } from '../support/text.js';

/** On one thread the scanner takes its input in buffers of this size, and joins what a cut between two of them divides. */
const BUFFER = 512 * 1024;

/** Rows that fill the first buffer but for `seam` bytes, so that what follows is cut there. None if there is no seam. */
export function filler(seam, open, close, used = 0) {
  const row = (size) => open + 'x'.repeat(size - open.length - close.length) + close;
  const rows = seam === undefined ? [] : [...new Array(7).fill(row(BUFFER / 8)), row(BUFFER / 8 - seam - used)];
  return { rows: rows.length, text: Buffer.from(rows.join('')) };
}

/** Converts the parts, end to end, to NDJSON. */
function convert(parts, options) {
  return outcomeOf(cat, Buffer.concat(parts.map((part) => Buffer.from(part))), {
    encoding: 'utf8',
    threads: 1,
    to: 'ndjson',
    ...options,
  });
}

export function attempt(read) {
  try {
    return { value: read() };
  } catch (failure) {
    return { failure };
  }
}

export const parseLines = (lines) => lines.map((line) => JSON.parse(line));
const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);

/** rpart finds the cells that csv-parse finds, and refuses what it refuses. */
export async function checkCsv(body, dialect, { seam, chunkSize } = {}) {
  const columns = ['a', 'b', 'c'];
  const before = filler(seam, '', '\n');
  const options = { ...dialect, format: 'csv', skip: 0, ragged: true, keepBlank: true, keepHeaders: true, chunkSize };
  const { text, error } = await convert([`${columns.join(dialect.delimiter)}\n`, before.text, body], options);
  if (!isUtf8(body)) return assert.ok(error, 'invalid UTF-8 is refused');
  // The two differ on purpose in these: rpart allows spaces after a closing quote, takes a doubled quote under any escape,
  // and keeps an escape that stands before nothing special. csv-parse takes a NUL for the end of the input.
  const source = body.toString();
  const differs = /"[ \0]/.test(source) || (dialect.escape === '\\' && /""|\\[^"\\]/.test(source.replace(/\\["\\]/g, 'x')));
  const syntax = { ...dialect, record_delimiter: ['\r\n', '\n', '\r'], relax_column_count: true };
  const strict = attempt(() => parse(body, syntax));
  // A quote inside an unquoted cell is text to rpart. The setting that allows it forgives text after a closing quote too.
  const hasBareQuote = strict.failure?.code === 'INVALID_OPENING_QUOTE';
  if ((hasBareQuote && error) || (differs && (error || strict.failure || dialect.escape === '\\'))) return;
  const { value: rows, failure } = hasBareQuote ? attempt(() => parse(body, { ...syntax, relax_quotes: true })) : strict;
  if (failure) return assert.equal(error?.code, 'BAD_RECORD');
  assert.ifError(error);
  assert.deepEqual(
    parseLines(linesOf(text).slice(before.rows)),
    rows.map((cells) => Object.fromEntries(cells.map((cell, index) => [columns[index] ?? index + 1, cell]))),
  );
}

/** The lines that JSON.parse takes for objects pass through unchanged, and the first other one is named. */
export async function checkNdjson(body, { seam, chunkSize } = {}) {
  const before = filler(seam, '{"x":"', '"}\n', '{}\n'.length);
  const { text, error } = await convert(['{}\n', before.text, body], { format: 'ndjson', chunkSize });
  const lines = body
    .toString('latin1')
    .split(/\r\n|\n|\r/)
    .map((line) => Buffer.from(line, 'latin1'));
  const isBlank = (line) => /^[ \t]*$/.test(line.toString());
  const bad = lines.findIndex((line) => !isBlank(line) && !(isUtf8(line) && isObject(attempt(() => JSON.parse(line)).value)));
  if (error?.code === 'BAD_INPUT') return assert.ok(bad >= 0, 'only what is malformed is taken for a binary file');
  if (bad >= 0) return assert.equal(error?.line, 1 + before.rows + bad + 1);
  assert.ifError(error);
  assert.deepEqual(linesOf(text).slice(1 + before.rows), lines.filter((line) => !isBlank(line)).map(String));
}

/** An array gives the objects that JSON.parse finds in it, and is refused if that finds anything else. */
export async function checkJsonArray(body, { seam, chunkSize } = {}) {
  const before = filler(seam, '{"x":"', '"},', '['.length);
  const whole = Buffer.concat([Buffer.from('['), before.text, body]);
  const { text, error } = await convert([whole], { format: 'json', chunkSize });
  const { value } = attempt(() => JSON.parse(whole));
  if (isUtf8(body) && value?.every(isObject)) {
    assert.ifError(error);
    assert.deepEqual(parseLines(linesOf(text).slice(before.rows)), value.slice(before.rows));
  } else if (!/\]\s*[[{]/.test(body.toString())) {
    // More arrays or objects may follow the first array, which is more than JSON.parse takes.
    assert.ok(error, 'malformed JSON is refused');
  }
}

/** Keys are the members that JSON.parse finds, however they are spelled and however often. */
export async function checkMembers(body) {
  const records = parseLines(body.split(/[\r\n]+/).filter(Boolean));
  const { text, error } = await outcomeOf(aggregate, `{"k":null}\n${body}`, { by: 'k', exactKeys: true });
  assert.ifError(error);
  const counts = new Map(parseLines(linesOf(text)).map(({ k, count }) => [k, count]));
  // A string that spells a number shares its key, and may come out as that number.
  for (const { k } of records.filter(({ k }) => typeof k === 'string' && !/^\d*$/.test(k))) {
    assert.equal(counts.get(k), records.filter((other) => other.k === k).length);
  }
}

/** With everything left to detection, a job ends in a result or in rpart's own error, and in the same however it is fed. */
export async function checkDetection(body, options, chunkSize) {
  for (const [job, more] of [
    [cat, { to: 'tsv' }],
    [sort, { by: '1' }],
    [aggregate, { by: 'k', max: 'k.a' }],
  ]) {
    const outcomes = [];
    for (const size of [Infinity, chunkSize]) {
      const { text, notices, error } = await outcomeOf(job, body, { ...options, ...more, chunkSize: size });
      outcomes.push({ text, notices, message: error?.message });
    }
    assert.deepEqual(outcomes[1], outcomes[0]);
  }
}
