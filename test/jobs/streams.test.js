import { PassThrough, Readable, Writable } from 'node:stream';
import { cat, partition, RpartError, sort } from 'rpart';
import t from 'tap';
import { listTree, scratch, until } from '../support/command.js';
import { csvOf, HEADER, inputOf, printed, stream, table } from '../support/jobs.js';

const rows = table({ count: 5000, keys: 300 });

t.test('any async iterable of bytes or text is an input', async (t) => {
  async function* pieces() {
    yield 'k\n\ud83d';
    yield '\ude00\n';
    yield new Uint8Array([97]);
  }
  t.equal((await printed(cat, { input: pieces() })).text, 'k\n😀\na\n');
  await t.rejects(printed(cat, { input: Readable.from([{ k: 1 }]) }), { code: 'BAD_OPTION' });
});

t.test('a slow output holds the input back, and is ended', async (t) => {
  let [read, written, lead] = [0, 0, 0];
  const chunk = 'a,b\n'.repeat(16_384);
  async function* input() {
    for (; read < 400 * chunk.length; read += chunk.length) yield chunk;
  }
  const write = (bytes, _, done) => {
    lead = Math.max(lead, read - (written += bytes.length));
    setImmediate(done);
  };
  const out = new Writable({ write });
  await cat({ input: input(), out, threads: 1, header: false });
  t.equal(written, read);
  t.ok(lead < read / 4, 'most of the input was still unread');
  t.ok(out.writableFinished);
});

t.test("an input's error reaches the caller unchanged, and nothing is left", async (t) => {
  const folder = scratch(t);
  const error = new Error('the download broke');
  async function* input() {
    yield csvOf(HEADER, [...rows, ...rows, ...rows]);
    throw error;
  }
  const options = { by: 'k', sort: 'n', memory: '64KB', tmp: folder.tmp, out: folder.path('new/out') };
  t.equal(await partition({ input: input(), ...options }).catch((caught) => caught), error);
  t.strictSame([folder.list(), listTree(folder.tmp)], [[], []]);
});

t.test("so does an output's, and the input is destroyed", async (t) => {
  const [error, input] = [new Error('the upload broke'), inputOf(rows)];
  const out = new Writable({ write: (_, __, done) => done(error) });
  t.equal(await cat({ input, out }).catch((caught) => caught), error);
  t.ok(input.destroyed);
});

t.test('a failed job destroys its output, which must not pass for whole', async (t) => {
  const out = new PassThrough().resume();
  await t.rejects(cat({ input: stream('a,b\n1,2,3\n'), out }), RpartError);
  t.strictSame([out.destroyed, out.writableEnded], [true, false]);
});

t.test('a signal stops a job that waits for its input', async (t) => {
  const folder = scratch(t);
  const [input, controller] = [new PassThrough(), new AbortController()];
  const job = sort({
    input,
    by: 'k',
    memory: '64KB',
    threads: 1,
    tmp: folder.tmp,
    out: folder.path('out'),
    signal: controller.signal,
  });
  input.write(csvOf(HEADER, [...rows, ...rows, ...rows]));
  await until(() => listTree(folder.tmp).some((path) => path.endsWith('.spill')));
  controller.abort('enough');
  await t.rejects(job, { name: 'AbortError', code: 'ABORT_ERR', cause: 'enough' });
  t.strictSame([folder.list(), listTree(folder.tmp), input.destroyed], [[], [], true]);
});

t.test('a signal is still heard just before the commit', async (t) => {
  const folder = scratch(t);
  for (const out of ['out', 'out.csv']) {
    const controller = new AbortController();
    const onProgress = ({ phase }) => phase === 'committing' && controller.abort();
    await t.rejects(cat({ input: inputOf(rows), out: folder.path(out), signal: controller.signal, onProgress }), {
      code: 'ABORT_ERR',
    });
  }
  t.strictSame(folder.list(), []);
});

t.test('progress goes through the phases, and ends with the totals', async (t) => {
  const csv = csvOf(HEADER, rows);
  const folder = scratch(t, { 'in.csv': csv });
  const reports = [];
  const onProgress = (progress) => reports.push(progress);
  await partition({ input: folder.path('in.csv'), by: 'k', partitions: 3, range: true, out: folder.path('out'), onProgress });
  const phases = reports.map(({ phase }) => phase).filter((phase, index, all) => phase !== all[index - 1]);
  t.strictSame(phases.slice(phases.indexOf('surveying')), ['surveying', 'reading', 'writing', 'committing', 'done']);
  t.has(reports.at(-1), { rows: 5000, rowsOut: 5000, bytes: Buffer.byteLength(csv), totalBytes: Buffer.byteLength(csv) });
});
