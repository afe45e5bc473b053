// The command under the Windows build of Node, run by Wine. Its results are compared with those of this machine's Node.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { crc32 } from 'node:zlib';
import t from 'tap';
import { RPART, scratch, until } from '../support/command.js';

const { WINDOWS_NODE } = process.env;
const windowsPath = (path) => `Z:${path.replaceAll('/', '\\')}`;

const FILES = {
  'mon.csv': 'k,j,v\na,x,1\nb,x,2\nb,y,3\n',
  'tue.csv': 'k,j,v\nb,x,4\nc,y,5\n',
  'wed.csv': 'k,j,v,w\nc,y,6,new\n',
  'names.csv': 'k,name\na,Ann\nb,Bo\n',
};

/** Runs Windows's Node. Wine gives it no handle for a socket, which is what this Node makes pipes of, so files stand in. */
function node(folder, args, start = spawnSync) {
  const logs = ['stdout', 'stderr'].map((name) => `${fs.mkdtempSync(`${folder.tmp}/../log-`)}/${name}`);
  const stdio = [fs.openSync('/dev/null', 'r'), ...logs.map((path) => fs.openSync(path, 'w'))];
  const result = start('wine', [WINDOWS_NODE, ...args], { cwd: folder.cwd, stdio, timeout: 120_000 });
  for (const fd of stdio) fs.closeSync(fd);
  const [stdout, stderr] = logs.map((path) => fs.readFileSync(path, 'utf8'));
  return start === spawnSync ? { status: result.status, stdout, stderr } : result;
}

const rpart = (folder, args) => node(folder, [windowsPath(RPART), ...(Array.isArray(args) ? args : args.split(' '))]);

function checksums(folder) {
  return Object.entries(folder.tree('.', null)).map(([path, bytes]) => `${path} ${crc32(bytes)}`);
}

function agree(t, lines, files = FILES) {
  const [here, there] = [scratch(t, files), scratch(t, files)];
  for (const line of lines) {
    const [expected, found] = [here.rpart(line), rpart(there, line)];
    t.equal(expected.status, 0, expected.stderr);
    t.has(found, { status: 0, stdout: expected.stdout }, `${line}: ${found.stderr}`);
    t.strictSame(checksums(there), checksums(here));
  }
}

t.test('all four modes, and the commands that change a dataset', async (t) => {
  agree(t, [
    'partition mon.csv --by k,j -o d --sync',
    'partition tue.csv --by k,j -o d --mode append',
    'coalesce d -n 1',
    'partition tue.csv --by k,j -o d --mode replace-partitions',
    'partition wed.csv --by k,j -o d --mode append --merge-columns',
    ['drop', 'd', '--where', 'v = 1 or v = 5'],
    'verify d',
    'partition d --by k -n 3 -o d --mode overwrite --compress zstd',
    'lookup d b',
    'partition mon.csv --by k,j --name {k}/{j}.csv --no-manifest -o plain',
  ]);
});

t.test('the other commands', async (t) => {
  agree(t, [
    'sort mon.csv tue.csv --by v:desc -o top.csv',
    'sort top.csv --by k -o top.csv',
    'aggregate mon.csv --by k --sum v',
    'distinct mon.csv --by k',
    'join mon.csv names.csv --on k',
    'subtract tue.csv names.csv --on k',
    'cat ???.csv --to ndjson --quiet',
    'head mon.csv -n 1',
    'partition mon.csv --by k --to parquet -o typed',
    'coalesce typed -n 1 --shuffle',
    'cat typed',
    'inspect mon.csv --json',
  ]);
});

t.test('threads and spills', async (t) => {
  const rows = Array.from({ length: 400_000 }, (_, row) => `${(row * 7919) % 100_003},${row % 7},${'x'.repeat(150)}\n`);
  const big = { 'big.csv': `n,k,pad\n${rows.join('')}` };
  agree(t, ['partition big.csv --by k -o d --threads 2', 'sort d --by n --memory 128MB -o sorted.csv'], big);
});

t.test('each, whose commands read and write pipes', async (t) => {
  const folder = scratch(t, FILES);
  folder.rpart('partition mon.csv --by k -o d');
  const sort = [windowsPath(WINDOWS_NODE), windowsPath(RPART), 'sort', '--by', 'v:desc', '--quiet'];
  t.has(rpart(folder, ['each', 'd', '--one-header', '--', ...sort]), { status: 0, stdout: 'k,j,v\na,x,1\nb,y,3\nb,x,2\n' });
  const failing = [
    windowsPath(WINDOWS_NODE),
    '-e',
    'process.env.RPART_KEY === "a" ? process.exit(7) : setInterval(() => {}, 1000)',
  ];
  t.match(rpart(folder, ['each', 'd', '--threads', '2', '--', ...failing]), { status: 3, stderr: /status 7/ });
});

t.test('keys that Windows refuses or folds get names of their own', async (t) => {
  const keys = ['<18', 'CON', 'Inc.', 'a|b', 'con', 'x', 'X'];
  const folder = scratch(t, { 'in.csv': `k\n${keys.join('\n')}\n` });
  for (const args of ['-o hive', '-o named --name {k}/{k}.csv']) {
    const out = args.split(' ')[1];
    t.has(rpart(folder, `partition in.csv --by k ${args}`), { status: 0 });
    t.has(rpart(folder, `verify ${out}`), { status: 0 });
    const paths = folder.list(out).filter((path) => path.endsWith('.csv'));
    t.equal(new Set(paths.map((path) => path.toLowerCase())).size, keys.length);
    t.notMatch(paths.join('\n'), /[<>|]|\.\/|(^|\/)con[./]/im);
  }
});

t.test('a reader does not hold up a commit, and is told of it', async (t) => {
  const folder = scratch(t, FILES);
  folder.rpart('partition mon.csv --by k -o d');
  const append = [windowsPath(RPART), ...'partition tue.csv --by k -o d --mode append'.split(' ')];
  const inFirst = `if (process.env.RPART_KEY === 'a') process.exit(child_process.spawnSync(process.execPath, ${JSON.stringify(append)}).status)`;
  const reader = rpart(folder, ['each', 'd', '--threads', '1', '--', windowsPath(WINDOWS_NODE), '-e', inFirst]);
  t.match(reader, { status: 3, stderr: /changed while it was being read/ });
  t.equal(folder.rpart('aggregate d --count').stdout, 'count\n5\n');
});

t.test('a lock holds while its owner lives, and not because its process id does', async (t) => {
  const folder = scratch(t, FILES);
  folder.rpart('partition mon.csv --by k -o d');
  const wait =
    'fs.writeFileSync("started", String(process.ppid)); setInterval(() => fs.existsSync("stop") && process.exit(), 50)';
  const args = ['each', 'd', '--threads', '1', '--into', 'out', '--', windowsPath(WINDOWS_NODE), '-e', wait];
  const owner = node(folder, [windowsPath(RPART), ...args], spawn);
  const ended = once(owner, 'exit');
  const pid = await until(() => folder.exists('started') && folder.read('started'));
  t.match(rpart(folder, 'partition tue.csv --by k -o out'), { status: 3, stderr: /is locked/ });
  node(folder, ['-e', `process.kill(${pid})`]);
  await ended;
  folder.write({ stop: '' });

  // The dead owner's id now belongs to a process that lives: the one that starts the next writer.
  const [lock] = fs.readdirSync(folder.path('out'));
  const next = [windowsPath(RPART), ...'partition tue.csv --by k -o out'.split(' ')];
  const reuse = `fs.renameSync('out/${lock}', 'out/${lock}'.replace('-${pid}-', '-' + process.pid + '-'));
    process.exit(child_process.spawnSync(process.execPath, ${JSON.stringify(next)}).status)`;
  t.has(node(folder, ['-e', reuse.replace('\n', ' ')]), { status: 0 });
  t.strictSame(folder.list('out'), ['_SUCCESS', '_manifest.json', 'k=b/part-00000.csv', 'k=c/part-00000.csv']);
});
