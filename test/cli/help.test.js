import fs from 'node:fs';
import t from 'tap';
import { scratch } from '../support/command.js';

const read = (path) => fs.readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
const { rpart, shell, write } = scratch(t);
const COMMANDS = /^Commands:\n(.*?)\n {2}help /ms.exec(rpart('--help').stdout)[1].match(/(?<=^ {2})\w+/gm);
const helps = Object.fromEntries(COMMANDS.map((name) => [name, rpart([name, '--help'])]));

t.test('help lists the commands, and goes to standard error if it was not asked for', async (t) => {
  const { status, stdout } = rpart('--help');
  t.equal(status, 0);
  t.strictSame([COMMANDS[0], COMMANDS.at(-1)], ['partition', 'completions']);
  t.has(rpart(''), { status: 2, stdout: '', stderr: stdout });
  t.equal(rpart('help sort').stdout, helps.sort.stdout);
  t.equal(rpart('--version').stdout, `${JSON.parse(read('package.json')).version}\n`);
});

t.test("a command's own options come first, on one screen of 24 lines", async (t) => {
  for (const [name, { stdout }] of Object.entries(helps)) {
    const [start] = stdout.split(/\n\nExamples?:\n/);
    t.strictSame(start.match(/^[\w ]+:$/gm), ['Arguments:', 'Options:'], name);
    t.ok(start.split('\n').length <= 24 && stdout.split('\n').every((line) => line.length <= 80), name);
  }
});

t.test('the page of commands has every option', async (t) => {
  const flags = new Set(Object.values(helps).flatMap(({ stdout }) => stdout.match(/--[a-z-]+/g)));
  const documented = new Set(read('docs/commands.md').match(/--[a-z-]+/g));
  t.strictSame(
    [...flags].filter((flag) => !documented.has(flag)),
    [],
  );
});

t.test('the examples of every command run', async (t) => {
  const table = 'id,user,country,time,day,amount,class,score\n1,u0042,FR,9,mon,2,a,3\n';
  for (const name of ['data', 'scores', 'sales', 'visits', 'events', 'users', 'updates']) write({ [`${name}.csv`]: table });
  write({ 'reads.tsv': 'chr\tpos\nchr1\t5\n', 'export.json': '[{"a":1}]', 'spark-output/part-00000.csv': table });
  rpart('partition --by day -o by-day', { input: 'day,user\n2025-12-31,1042\n2026-01-01,7\n' });
  shell('gzip < data.csv | tee today.csv.gz > yesterday.csv.gz');
  for (const [name, { status, stdout, stderr }] of Object.entries(helps)) {
    t.strictSame([status, stderr], [0, ''], name);
    for (const example of /^Examples?:\n(.*?)\n(\n|$(?!.))/ms.exec(stdout)[1].split('\n'))
      t.equal(shell(example).status, 0, example);
  }
});
