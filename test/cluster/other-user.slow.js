// Executors that run as another user than the driver. Only root can start those.
import fs from 'node:fs';
import { dirname } from 'node:path';
import t from 'tap';
import { SPARK, withStandIn } from './support.js';

const [USER, GROUP] = [54321, 54322];
const CSV = 'k,v\nb,1\na,2\n';

t.test('they are told what to set, and then it works', { skip: process.getuid() !== 0 && 'needs root' }, async (t) => {
  const folder = withStandIn(t, { 'in.csv': CSV });
  fs.chmodSync(dirname(folder.cwd), 0o755);
  const env = { ...folder.env, EXECUTOR_IDS: JSON.stringify([USER, GROUP]) };
  const run = (umask, args) => folder.shell(`umask ${umask}; rpart ${args} ${SPARK} --quiet`, { env });
  const advice = /an executor runs as user 54321, who may not write to .*chmod g\+ws .*umask 002/;
  t.match(run('022', 'partition in.csv --by k -o d'), { status: 3, stderr: advice });
  t.strictSame(folder.list(), ['in.csv']);

  folder.shell(`chgrp ${GROUP} . ${folder.tmp}; chmod g+ws . ${folder.tmp}`);
  t.has(run('002', 'partition in.csv --by k -o d'), { status: 0, stderr: '' });
  t.equal(fs.statSync(folder.path('d/k=a/part-00000.csv')).mode & 0o777, 0o664, "the driver's umask holds for the tasks' files");
  t.has(run('002', 'sort d --by v -o out.csv'), { status: 0, stderr: '' });
  t.has(run('002', 'sort out.csv --by v'), { status: 0, stdout: CSV });
});
