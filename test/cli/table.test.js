import { Writable } from 'node:stream';
import fc from 'fast-check';
import { aggregate, cat, partition } from 'rpart';
import stringWidth from 'string-width';
import t from 'tap';
import { scratch } from '../support/command.js';
import { csvOf, holds, stream } from '../support/jobs.js';
import { linesOf, runOn, textOf } from '../support/text.js';

const tableOf = async (content, options) => linesOf(await textOf(content, { to: 'table', ...options }));

/** A stream that looks like a terminal. */
function terminal(columns, onText) {
  return Object.assign(new Writable({ write: (chunk, _, done) => done(null, onText(String(chunk))) }), { isTTY: true, columns });
}

async function onTerminal(columns, content) {
  let text = '';
  await cat({ input: stream(content), to: 'table', out: terminal(columns, (more) => (text += more)) });
  return linesOf(text);
}

t.test('columns line up by display width, with numbers to the right and control characters spelled out', async (t) => {
  t.strictSame(await tableOf('city;n;note\nOslo;1;"a\nb"\n東京;-20,5;\x1b[2J\ne\u0301🙂;;\n'), [
    'city      n  note',
    '────  ─────  ─────────',
    'Oslo      1  a\\nb',
    '東京  -20,5  \\u001b[2J',
    'e\u0301🙂',
  ]);
});

t.test('JSON keeps its digits, and its members become columns as they appear', async (t) => {
  t.strictSame(await tableOf('{"b":12345678901234567890,"1":{"x":["},"]}}\n{"c":"q\\"","b":null}\n'), [
    '                   b  1             c',
    '────────────────────  ────────────  ──',
    '12345678901234567890  {"x":["},"]}',
    '                                    q"',
  ]);
});

t.test('any printing job can make one, of no rows or of uneven ones too', async (t) => {
  t.equal((await runOn(aggregate, 'k\na\na\n', { by: 'k', to: 'table' })).text, 'k  count\n─  ─────\na      2\n');
  t.strictSame(await tableOf('a,b\n'), ['a  b', '─  ─']);
  t.strictSame(await tableOf(''), []);
  t.strictSame(await tableOf('a,b\nx,y,z\nw\n', { ragged: true }), ['a  b  3', '─  ─  ─', 'x  y  z', 'w']);
});

t.test('away from a terminal nothing is cut, and a later page that is wider gets the header again', async (t) => {
  const text = `k,v\n${'a,1\n'.repeat(2500)}${'x'.repeat(300)},2\n`;
  const lines = await tableOf(text);
  t.equal(lines.filter((line) => line.startsWith('k ')).length, 2);
  t.equal(lines.at(-1), `${'x'.repeat(300)}  2`);
  t.strictSame(await tableOf(text, { chunkSize: 997, memory: '64KB' }), lines);
});

t.test('on a terminal, text is cut before numbers are, and columns that are left out are named', async (t) => {
  const content = `id,text,more,last\n12345678901234,${'東'.repeat(30)},${'y'.repeat(30)},z\n`;
  t.strictSame(await onTerminal(50, content), [
    '            id  text           more           last',
    '──────────────  ─────────────  ─────────────  ────',
    '12345678901234  東東東東東東…  yyyyyyyyyyyy…  z',
  ]);
  t.match((await onTerminal(32, content)).slice(2), [
    '12345678901234  東東東東東東東…',
    'and 2 more columns: more, last',
    /--select/,
  ]);
});

t.test('each character has the width that string-width gives it', async (t) => {
  const ranges = [
    [0xa0, 0x530],
    [0x1e00, 0x2028],
    [0x20a0, 0x20c0],
    [0x3000, 0x3100],
    [0x9ff0, 0xa000],
    [0xd790, 0xd7b0],
    [0xff00, 0xff70],
  ];
  const characters = ranges.flatMap(([from, to]) => Array.from({ length: to - from }, (_, at) => String.fromCharCode(from + at)));
  const lines = await tableOf(
    csvOf(
      ['title', 'v'],
      characters.map((character) => [`a${character}`, '|']),
    ),
  );
  t.strictSame(
    lines.filter((line) => line.endsWith('|') && stringWidth(line) !== 'title  |'.length),
    [],
  );
});

const cells = fc.string({ unit: fc.constantFrom('a', '7', '東', '🙂', '\u0301', '\t', '\x1b', ' ', ','), maxLength: 40 });
const rows = fc.array(fc.array(cells, { minLength: 5, maxLength: 5 }), { maxLength: 4 });
const fits = async (columns, body) =>
  (await onTerminal(columns, csvOf([...'abcde'], body))).every((line) => stringWidth(line) <= columns && !/\p{Cc}/u.test(line));
await holds(t, 'no line is wider than the terminal', [fc.integer({ min: 20, max: 120 }), rows], fits, 60);

t.test('a terminal shows rows that trickle in', async (t) => {
  let show;
  const shown = new Promise((resolve) => (show = resolve));
  async function* input() {
    yield `k,v\n${'a,1\n'.repeat(20_100)}`;
    await shown;
  }
  let lines = 0;
  const out = terminal(80, (text) => (lines += linesOf(text).length) === 20_102 && show());
  t.match(await cat({ input: input(), to: 'table', out }), { rowsOut: 20_100 });
});

t.test('a table is never a dataset, and compressed bytes never reach a terminal', async (t) => {
  const out = scratch(t).path('d');
  await t.rejects(partition({ input: stream('k\na\n'), by: 'k', to: 'table', out }), { code: 'BAD_OPTION' });
  for (const compress of ['gzip', 'zstd'])
    await t.rejects(cat({ input: stream('k\na\n'), compress, out: terminal(80, t.fail) }), {
      message: /not printed to a terminal/,
    });
});
