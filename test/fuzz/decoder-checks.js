// What must hold of the options that rewrite text before the scanner, and of the checks that it makes on rows.
import assert from 'node:assert/strict';
import { parse } from 'csv-parse/sync';
import { cat } from 'rpart';
import { chunked, linesOf, outcomeOf } from '../support/text.js';
import { attempt, filler, parseLines } from './checks.js';

/** Detection takes this much in one piece, so only what follows it reaches a decoder in the chunks that it came in. */
const PAST_SAMPLE = 'x'.repeat(70_000);
const COLUMNS = ['a', 'b', 'c'];
const ROW_ENDS = { lf: '\n', crlf: '\r\n', cr: '\r' };

function catInChunks(top, body, chunkSize, options) {
  async function* input() {
    yield Buffer.from(top);
    yield* chunked(body, chunkSize);
  }
  return outcomeOf(cat, [], { input: input(), encoding: 'utf8', threads: 1, to: 'ndjson', ...options });
}

const recordOf = (cells) => Object.fromEntries(cells.map((cell, index) => [COLUMNS[index] ?? index + 1, cell]));
const AS_WRITTEN = { format: 'csv', skip: 0, ragged: true, keepBlank: true, keepHeaders: true };

/** `--relax-quotes` finds the cells that csv-parse finds, with any quote and row end, and they can be read back. */
export async function checkRelaxed(body, { delimiter, quote, rowEnd }, chunkSize) {
  const end = ROW_ENDS[rowEnd] ?? '\n';
  const text = body.replaceAll('"', quote);
  const top = `${COLUMNS.join(delimiter)}${end}${PAST_SAMPLE}${end}`;
  const options = { ...AS_WRITTEN, delimiter, quote };
  const result = await catInChunks(top, text, chunkSize, { ...options, rowEnd, relaxQuotes: true, to: undefined });
  const syntax = { delimiter, quote, escape: quote, record_delimiter: rowEnd ? end : ['\r\n', '\n', '\r'] };
  const { value: rows, failure } = attempt(() => parse(text, { ...syntax, relax_quotes: true, relax_column_count: true }));
  if (failure) return assert.equal(result.error?.code, 'BAD_RECORD');
  assert.ifError(result.error);
  const again = await outcomeOf(cat, result.text, { ...options, to: 'ndjson' });
  assert.deepEqual(parseLines(linesOf(again.text).slice(1)), rows.map(recordOf));
}

/** Cells come out the same whatever runs of spaces and tabs stand around them. */
export async function checkWhitespace(rows, chunkSize) {
  const spell = ([value, gap]) => (/^[a-z7]+$/.test(value) ? value : `"${value.replaceAll('"', '""')}"`) + gap;
  const body = rows.map(([indent, cells, end]) => indent + cells.map(spell).join('') + end).join('');
  const options = { ...AS_WRITTEN, delimiter: 'whitespace' };
  const { text, error } = await catInChunks(` a\tb  c \n${PAST_SAMPLE}\n`, body, chunkSize, options);
  assert.ifError(error);
  assert.deepEqual(
    parseLines(linesOf(text).slice(1)),
    rows.map(([, cells]) => recordOf(cells.map(([value]) => value))),
  );
}

const TOPS = {
  csv: `a,b,c\n${PAST_SAMPLE}\n`,
  ndjson: `{"x":"${PAST_SAMPLE}"}\n`,
  json: `[{"x":"${PAST_SAMPLE}"}][`,
};

/** `--skip-last N` gives the rows that come without it, less N. */
export async function checkSkipLast(format, body, count, keepBlank, chunkSize) {
  const options = { ...AS_WRITTEN, format, keepBlank, delimiter: ',', escape: '"' };
  const all = await catInChunks(TOPS[format], body, Infinity, options);
  if (all.error) return;
  const { text, error } = await catInChunks(TOPS[format], body, chunkSize, { ...options, skipLast: count });
  assert.ifError(error);
  assert.deepEqual(linesOf(text), linesOf(all.text).slice(0, -count));
}

/** `--records` gives what the array gives alone, whatever stands around it. */
export async function checkRecords(items, before, after, chunkSize) {
  const body = `"k":${before},"data":{"k":[${after}],"items":\n[${items},"z":-Infinity},"a":${after}}`;
  const { text, error } = await catInChunks(`{"x":"${PAST_SAMPLE}",`, body, chunkSize, { records: 'data.items' });
  assert.ifError(error);
  assert.equal(text, (await outcomeOf(cat, `[${items}`, { format: 'json' })).text);
}

/** However it is quoted and wherever a scan buffer ends, a repeat of the header is skipped and no other row is. */
export async function checkHeaders(names, rows, cut) {
  const quoted = (cell) => `"${cell.replaceAll('"', '""')}"`;
  const spell = (cells, isQuoted) => cells.map((cell) => (isQuoted || /[",\r\n]|^\s*$/.test(cell) ? quoted(cell) : cell)).join();
  const isHeader = (cells) => cells.every((cell, index) => cell === names[index]);
  const lines = rows.map(
    ([cells, isQuoted, hasMark]) => `${hasMark && isHeader(cells) ? '\ufeff' : ''}${spell(cells, isQuoted)}\n`,
  );
  const body = Buffer.from(lines.join(''));
  const before = filler(cut === undefined ? undefined : cut % (body.length + 1), 'w,', '\n');
  const content = Buffer.concat([Buffer.from(`${spell(names, true)}\n`), before.text, body]);
  const options = { format: 'csv', delimiter: ',', quote: '"', escape: '"', skip: 0, threads: 1 };
  const { text, notices, error } = await outcomeOf(cat, content, options);
  assert.ifError(error);
  const kept = rows.map(([cells]) => cells).filter((cells) => !isHeader(cells));
  assert.deepEqual(parse(text).slice(1 + before.rows), kept);
  assert.equal(notices.filter((notice) => notice.includes('--keep-headers')).length, kept.length < rows.length ? 1 : 0);
}

/** The notices about rows, and the verdict on a short last row, do not depend on where a scan buffer ends. */
export async function checkRowDoubts(body, cut) {
  const outcomes = [];
  for (const seam of [0, cut % (body.length + 1)]) {
    const content = `a,b\n${filler(seam, 'w,', '\n').text}${body}`;
    const { text, notices, error } = await outcomeOf(cat, content, { threads: 1 });
    outcomes.push({ rows: text?.replace(/^w,x+\n/gm, ''), notices, message: error?.message });
  }
  assert.deepEqual(outcomes[1], outcomes[0]);
}
