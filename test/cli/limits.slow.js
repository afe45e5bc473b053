import t from 'tap';
import { listTree, scratch } from '../support/command.js';
import { numbers } from './support.js';

t.test('with 64 open files, a thousand keys are written, read and joined up', async (t) => {
  const { shell, parts } = scratch(t, { 'in.csv': numbers(1000) });
  const run = (line) => t.match(shell(`ulimit -n 64; rpart ${line}`), { status: 0 }, line);
  run('partition in.csv --by k --gzip --sync --threads 8 --memory 1GB');
  t.equal(Object.keys(parts('parts')).length, 1000);
  run('cat parts | cmp - in.csv');
  run('verify parts');
  run('partition in.csv -n 100 --sort k -o dealt');
  run('each dealt --threads 100 -- cat');
  run('coalesce dealt -n 1 && cmp dealt/part-00000.csv in.csv');
});

t.test('with 64 open files, a thousand runs are merged', async (t) => {
  const rows = Array.from({ length: 60_000 }, (_, n) => `${n},${'x'.repeat(1000)}\n`);
  const { shell, read, tmp } = scratch(t, { 'in.csv': `k,v\n${rows.toReversed().join('')}` });
  const script = `const { sort } = await import(${JSON.stringify(import.meta.resolve('rpart'))});
    await sort({ input: 'in.csv', by: 'k', memory: '64KB', out: 'out.csv' });`;
  t.has(shell('ulimit -n 64; "$NODE" --input-type=module', { input: script }), { status: 0, stderr: '' });
  t.ok(read('out.csv') === `k,v\n${rows.join('')}`);
  t.strictSame(listTree(tmp), []);
});
