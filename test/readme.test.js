// Runs the README's examples, in a folder that stands for a clone.
import fs from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { scratch } from './support/command.js';

const ROOT = join(import.meta.dirname, '..');
const README = fs.readFileSync(join(ROOT, 'README.md'), 'utf8');

/** The first block of code after a heading. */
function codeUnder(heading) {
  return /```\w+\n(.*?)```/s.exec(README.slice(README.indexOf(`# ${heading}\n`)))[1];
}

function clone(t) {
  const folder = scratch(t);
  fs.mkdirSync(folder.path('node_modules'));
  fs.symlinkSync(ROOT, folder.path('node_modules/rpart'));
  for (const name of ['dist', 'examples']) fs.symlinkSync(join(ROOT, name), folder.path(name));
  return folder;
}

t.test('the first command', async (t) => {
  const folder = clone(t);
  const command = codeUnder('rpart').split('\n')[0].replace('npm ci && ', '').replace('| node ', '| "$NODE" ');
  t.equal(folder.shell(command).status, 0);
  t.strictSame(
    Object.keys(folder.parts('parts')),
    ['BR', 'DE', 'FR', 'JP'].map((country) => `country=${country}/part-00000.csv`),
  );
  t.match(folder.read('parts/country=FR/part-00000.csv'), '\n4,2026-03-03,FR,c03,"shelf 30""",64.10\n');
});

t.test('the first chain', async (t) => {
  const folder = clone(t);
  folder.write({ 'example.mjs': /```js\n(.*?)```/s.exec(README)[1] });
  t.equal(folder.shell('"$NODE" example.mjs').stdout, 'BR 2\nDE 4\nFR 4\nJP 2\n');
});

t.test('the commands', async (t) => {
  const { status, stdout } = clone(t).shell(`set -e\n${codeUnder('The command')}`);
  t.equal(status, 0);
  t.match(stdout, '1,2026-03-02,FR,c07,kettle,39.90\n7,2026-03-04,FR,c07,cafetière,18.20\n');
  t.match(stdout, 'country,count,amount_sum\nBR,2,249.9\nDE,4,361.89\nFR,4,146.7\nJP,2,69.5\n');
  t.match(stdout, 'amount,plan,since\n12,2026-03-07,DE,c04,doormat,12.00,,\n10,2026-03-06,FR,c01,teapot,24.50,basic,2024\n');
});

t.test('the library', async (t) => {
  const folder = clone(t);
  folder.write({ 'example.mjs': codeUnder('The library') });
  t.equal(folder.shell('"$NODE" example.mjs').stdout, '12 rows\n');
  t.equal(folder.read('sorted.csv'), folder.read('examples/sales.csv'));
});
