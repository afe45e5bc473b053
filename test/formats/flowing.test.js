// With the format given as ndjson or lines, a row is passed on while the input is still open, as under `tail -f`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import { cat, parseRecords } from 'rpart';
import t from 'tap';
import { RPART } from '../support/command.js';

/** Writes each piece only once what the last one should give has come out. */
async function converse(t, input, output, turns) {
  const chunks = output[Symbol.asyncIterator]();
  for (const [written, wanted] of turns) {
    input.write(written);
    let text = '';
    while (text.length < wanted.length) text += (await chunks.next()).value;
    t.equal(text, wanted);
  }
  input.end();
}

t.test('the command prints each line before the next has come', async (t) => {
  const child = spawn(process.execPath, [RPART, 'cat', '--format', 'lines', '--quiet']);
  const turns = [
    ['a\n', 'a\n'],
    ['é\nb\nhal', 'é\nb\n'],
    ['f\r\n', 'half\n'],
  ];
  await converse(t, child.stdin, child.stdout, turns);
  t.strictSame(await once(child, 'close'), [0, null]);
});

t.test('so does a job that filters and selects', async (t) => {
  const [input, out] = [new PassThrough(), new PassThrough()];
  const job = cat({ input, out, format: 'ndjson', where: 'n > 1', select: 'k', comment: '#' });
  const turns = [
    ['# top\n\n{"k":"a"}\n{"k":"b","n":2}\n', '{"k":"b"}\n'],
    ['{"k":"ü","n":3}\n{"k":"d","n":4}\n{"k":"e","n":0}\n', '{"k":"ü"}\n{"k":"d"}\n'],
  ];
  await converse(t, input, out, turns);
  t.has(await job, { rowsOut: 3 });
});

t.test('parseRecords gives a record for each line as it comes', async (t) => {
  const parser = parseRecords({ format: 'ndjson' });
  const records = parser[Symbol.asyncIterator]();
  for (const a of [1, 'é']) {
    parser.write(`${JSON.stringify({ a })}\n`);
    t.strictSame((await records.next()).value, { a });
  }
  parser.end();
  t.ok((await records.next()).done);
});
