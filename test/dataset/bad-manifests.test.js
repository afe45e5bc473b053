import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { aggregate, cat, coalesceParts, inspect, lookup, partition, RpartError, verify } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { printed, stream, textOf } from '../support/jobs.js';

const CSV = 'k,v\na,1\nb,2\n';

async function dataset(t, options) {
  const folder = scratch(t, { 'outside/part-00000.csv': 'k,v\nsecret,0\n' });
  const out = folder.path('out');
  const overwrite = () => partition({ input: stream(CSV), by: 'k', out, mode: 'overwrite', ...options });
  await overwrite();
  const original = folder.read('out/_manifest.json');
  const edit = (change) => folder.write({ 'out/_manifest.json': change(original) });
  return { ...folder, out, original, overwrite, edit };
}

async function isRefused(t, { out, overwrite, read }, message) {
  await t.rejects(textOf(out), { code: 'BAD_MANIFEST', message });
  await t.rejects(overwrite(), { code: 'BAD_MANIFEST', message });
  t.equal(read('outside/part-00000.csv'), 'k,v\nsecret,0\n');
}

t.test('a path that points outside is never read or deleted', async (t) => {
  const folder = await dataset(t);
  for (const path of [
    '../outside/part-00000.csv',
    folder.path('outside/part-00000.csv'),
    'k=a/../../outside/part-00000.csv',
    '_SUCCESS',
  ]) {
    folder.edit((text) => text.replace('k=a/part-00000.csv', path));
    await isRefused(t, folder, /outside the dataset/);
  }
});

t.test('nor is one that a link leads outside', async (t) => {
  const folder = await dataset(t);
  fs.rmSync(folder.path('out/k=a'), { recursive: true });
  fs.symlinkSync('../outside', folder.path('out/k=a'));
  await isRefused(t, folder, /through a link/);
});

t.test('nor one in a journal', async (t) => {
  for (const remove of ['"../outside/part-00000.csv"\n', '{"cut off\n', '7\n']) {
    const folder = await dataset(t);
    const journal = { manifest: folder.original, files: '', remove };
    folder.write(Object.fromEntries(Object.entries(journal).map(([name, text]) => [`out/.rpart-commit/${name}`, text])));
    await t.rejects(folder.overwrite(), { code: 'BAD_MANIFEST' });
    t.ok(folder.exists('outside/part-00000.csv'));
  }
});

t.test('a newer format asks for an upgrade', async (t) => {
  const folder = await dataset(t);
  folder.edit(() => '{"version":2}');
  await isRefused(t, folder, /version 2.*upgrade/);
});

t.test('a manifest that is cut off anywhere is damaged', async (t) => {
  const folder = await dataset(t);
  const codes = new Set();
  for (let size = 0; size < folder.original.length - 1; size += 7) {
    folder.edit((text) => text.slice(0, size));
    codes.add(await textOf(folder.out).catch(({ code }) => code));
  }
  t.strictSame([...codes], ['BAD_MANIFEST']);
});

t.test('a named pipe in its place is not waited for', async (t) => {
  const folder = await dataset(t);
  fs.rmSync(folder.path('out/_manifest.json'));
  execFileSync('mkfifo', [folder.path('out/_manifest.json')]);
  await isRefused(t, folder, /not a regular file/);
});

t.test('a manifest that a tool has laid out otherwise is read', async (t) => {
  const folder = await dataset(t);
  for (const indent of [0, 2, 4]) {
    folder.edit((text) => JSON.stringify(JSON.parse(text), null, indent));
    t.equal(await textOf(folder.out), CSV);
  }
});

/** Copies of a JSON value, each with one thing in it replaced by nonsense. */
function* mutations(value) {
  yield* [null, -1, 2 ** 40, '', 'x', [], true].filter((other) => typeof other === typeof value || other === null);
  if (typeof value !== 'object' || value === null) return;
  for (const key of Object.keys(value))
    for (const other of mutations(value[key])) yield Object.assign(structuredClone(value), { [key]: other });
}

t.test('nonsense in any field gives a result or an RpartError', async (t) => {
  for (const layout of [{ dropKeys: true }, { partitions: 2, range: true, sort: 'v' }]) {
    const { out: input, edit, original, path } = await dataset(t, layout);
    const jobs = [
      [cat],
      [verify],
      [inspect],
      [lookup, { values: 'a' }],
      [aggregate, { by: 'k' }],
      [coalesceParts, { partitions: 1, out: path('copy') }],
    ];
    const crashes = [];
    for (const manifest of mutations(JSON.parse(original))) {
      edit(() => JSON.stringify(manifest));
      for (const [job, options] of jobs) {
        const error = await printed(job, { input, memory: '1MB', ...options }).then(
          () => undefined,
          (caught) => caught,
        );
        if (error && !(error instanceof RpartError)) crashes.push(`${job.name}: ${error.message}: ${JSON.stringify(manifest)}`);
        if (error?.code === 'BAD_MANIFEST') break;
      }
      fs.rmSync(path('copy'), { recursive: true, force: true });
    }
    t.strictSame(crashes, []);
  }
});
