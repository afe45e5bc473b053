import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { partition } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { stream, textOf } from '../support/jobs.js';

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
  folder.edit(() => '{"version":3}');
  await isRefused(t, folder, /version 3.*upgrade/);
  folder.edit(() => '{"version":2,"features":{"constructor":true}}');
  await isRefused(t, folder, /feature "constructor".*upgrade/);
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
