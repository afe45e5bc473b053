// What rpart does on machines unlike this one. Each is played by a script that Node loads ahead of the command.
import fs from 'node:fs';
import t from 'tap';
import { listTree, scratch, until } from '../support/command.js';

const CSV = 'k,v\n<18,1\nInc.,2\nok,3\n';

function pretend(script) {
  const source = `import fs from 'node:fs'; import os from 'node:os';
    const failure = (code, syscall) => Object.assign(new Error(code), { code, syscall, errno: -os.constants.errno[code] });
    const wrap = (name, before) => { const real = fs[name]; fs[name] = (...args) => before(...args) ?? real(...args); };
    ${script}`;
  return { NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(source)}` };
}

const refusing = (call, code, when = 'true') =>
  pretend(`wrap('${call}Sync', (path) => { if (${when}) throw failure('${code}', '${call}'); });`);

t.test('exFAT: names that it refuses are escaped, or fail at once', async (t) => {
  const folder = scratch(t, { 'in.csv': CSV });
  const env = refusing('mkdir', 'ENOENT', '/[<>|]/.test(path)');
  t.has(folder.rpart('partition in.csv --by k -o d', { env }), { status: 0 });
  t.strictSame(Object.keys(folder.parts('d')), ['k=%3C18/part-00000.csv', 'k=Inc%2E/part-00000.csv', 'k=ok/part-00000.csv']);
  t.match(folder.rpart('partition in.csv --by k -o new/a<b', { env }), {
    status: 3,
    stderr: /a<b: its file system refuses that name/,
  });
  t.notOk(folder.exists('new'));
});

t.test('a mount of an object store is named for what it lacks, before any row is read', async (t) => {
  const folder = scratch(t, { 'in.csv': 'k\n"bad' });
  for (const [env, lack] of [
    [refusing('appendFile', 'EPERM'), 'append to a file'],
    [refusing('rename', 'ENOSYS'), 'rename a directory'],
  ])
    t.match(folder.rpart('partition in.csv --by k -o d', { env }), { status: 3, stderr: `its file system cannot ${lack}` });
  t.match(folder.rpart('cat -o out.csv', { input: CSV, env: refusing('rename', 'ENOSYS') }), { stderr: 'cannot rename a file' });
  t.strictSame(folder.list(), ['in.csv']);
});

t.test('a Node that lacks what rpart needs gets one line', async (t) => {
  const { status, stderr } = scratch(t).rpart('--version', { env: pretend('delete process.getBuiltinModule') });
  t.match({ status, stderr }, { status: 3, stderr: /^rpart: this is Node [\d.]+, and rpart needs 20\.19[^\n]*\n$/ });
});

for (const [name, files] of Object.entries({
  'version 2, set on a parent': { '/proc/self/cgroup': '0::/pod/job\n', '/sys/fs/cgroup/pod/cpu.max': '100000 100000\n' },
  'version 1': {
    '/proc/self/cgroup': '4:memory:/a\n2:cpu,cpuacct:/docker/a\n',
    '/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us': '50000\n',
    '/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us': '100000\n',
  },
}))
  t.test(`threads follow the quota of a cgroup: ${name}`, async (t) => {
    const folder = scratch(t, { 'd/1.csv': CSV, 'd/2.csv': CSV, 'd/3.csv': CSV });
    const env = pretend(`const files = ${JSON.stringify(files)}; os.availableParallelism = () => 64;
      wrap('existsSync', (path) => path in files || undefined); wrap('readFileSync', (path) => files[path]);`);
    // Two commands at once would meet each other's directory.
    t.has(folder.rpart(['each', 'd', '--', 'sh', '-c', 'mkdir running && sleep 0.05 && rmdir running'], { env }), { status: 0 });
  });

t.test('limits that bind get a hint, which is no error', async (t) => {
  const folder = scratch(t);
  // A pipe that is read twice is copied to a spill file.
  const hints = (flags, script = '') => {
    const env = pretend(`process.constrainedMemory = () => 0; wrap('statfsSync', () => ({ type: 0xef53 })); ${script}`);
    const { status, stderr } = folder.rpart(`cat --to csv --strict ${flags}`, { input: '{"a":1}\n', env });
    t.equal(status, 0);
    return stderr.match(/(?<=hint: ).*/g) ?? [];
  };
  t.strictSame(hints('--threads 8 --memory 1GB'), []);
  t.match(hints('--threads 9 --memory 4GB'), [/at most 8/, /at most 1\.5 GB/]);
  const container = `process.constrainedMemory = () => 200 * 2 ** 20; wrap('statfsSync', () => ({ type: 0x01021994 }));`;
  t.match(hints('', container), [/256.* container's limit is 200/, /is a tmpfs/]);
});

t.test('SIGHUP is ignored under nohup', async (t) => {
  const folder = scratch(t);
  const job = 'nohup "$NODE" "$RPART" partition --by k -o d --rejects started < rows';
  const hangUp =
    'exec 3> rows; until [ -e started ]; do sleep 0.01; done; kill -HUP $!; sleep 0.1; printf "k\\na\\n" >&3; exec 3>&-; wait $!';
  for (const redirection of ['> log 2>&1', '']) {
    t.has(folder.shell(`rm -rf d started rows; mkfifo rows; ${job} ${redirection} & ${hangUp}`), { status: 0 });
    t.equal(folder.read('d/k=a/part-00000.csv'), 'k\na\n');
  }
});

t.test('on a slow disk a signalled run ends, and its files go after it', async (t) => {
  const folder = scratch(t, { 'in.csv': CSV });
  // Each removal takes a second, and only in the command itself.
  const env = pretend(`let late = 0; const { now } = Date; Date.now = () => now() + late;
    wrap('unlinkSync', () => { late += 1000; }); delete process.env.NODE_OPTIONS;
    wrap('openSync', (path) => { if (String(path).endsWith('/2000')) process.kill(process.pid, 'SIGTERM'); });
    process.on('exit', () => fs.writeSync(1, String(fs.existsSync('new/d'))));`);
  t.has(folder.rpart('partition in.csv -n 1048576 -o new/d', { env }), { status: 143, stdout: 'true' });
  await until(() => !folder.exists('new'));
});

t.test("macOS: a named pipe's end is found without a socket", async (t) => {
  const folder = scratch(t, { 'in.csv': `n\n${'1234567\n'.repeat(50_000)}` });
  const env = pretend(`Object.defineProperty(process, 'platform', { value: 'darwin' });
    process.getBuiltinModule('node:net').Socket.prototype.resume = () => process.exit(9);`);
  folder.shell('mkfifo pipe');
  for (const line of ['cat in.csv > pipe & rpart cat pipe > out', 'cat in.csv > pipe & rpart cat < pipe > out']) {
    t.has(folder.shell(line, { env }), { status: 0 });
    t.ok(folder.read('out') === folder.read('in.csv'));
  }
  t.has(folder.shell(': > pipe & rpart cat pipe', { env }), { status: 0, stdout: '' });
  const child = folder.start('cat pipe --rejects started', { env });
  await until(() => fs.existsSync(folder.path('started')));
  child.kill('SIGTERM');
  t.strictSame([(await child.done).status, listTree(folder.tmp)], [143, []]);
});
