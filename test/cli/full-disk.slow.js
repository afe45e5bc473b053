// A real disk of 256 KB, mounted where only the test's own shell sees it.
import t from 'tap';
import { listTree, scratch } from '../support/command.js';
import { needs, numbers, SMALL } from './support.js';

const MOUNTS = needs('unshare -rm mount -t tmpfs tmpfs /tmp');
const FILES = { 'small.csv': SMALL, 'in.csv': numbers() };

function withDisk(folder, line) {
  const script = `mkdir -p disk && mount -t tmpfs -o size=256k tmpfs disk && ${line}`;
  return folder.shell('export -f rpart; unshare -rm bash --norc', { input: script });
}

t.test('a mount point takes a dataset, which outlives a full disk', MOUNTS, async (t) => {
  const folder = scratch(t, FILES);
  const old = folder.shell('rpart partition small.csv --by v -o old && rpart cat old').stdout;
  for (const mode of ['overwrite', 'append', 'replace-partitions']) {
    const { stdout, stderr } = withDisk(
      folder,
      `rpart partition small.csv --by v -o disk --quiet; rpart partition in.csv --by v -o disk --mode ${mode}; echo $?
       diff -r old disk && rpart cat disk --quiet`,
    );
    t.equal(stdout, `3\n${old}`, mode);
    t.equal(stderr, 'rpart: cannot write to disk: no space left on device (ENOSPC)\n');
  }
});

t.test('so does one file', MOUNTS, async (t) => {
  const line = 'cp small.csv disk/a.csv; rpart cat in.csv -o disk/a.csv; echo $?; ls -A disk; cat disk/a.csv';
  t.equal(withDisk(scratch(t, FILES), line).stdout, `3\na.csv\n${SMALL}`);
});

t.test('standard output does not end short in silence', MOUNTS, async (t) => {
  t.match(withDisk(scratch(t, FILES), 'rpart cat in.csv > disk/a.csv'), { status: 3, stderr: /standard output: no space/ });
});

t.test('a full spill disk names --tmp, and is left empty', MOUNTS, async (t) => {
  const folder = scratch(t, FILES);
  folder.rpart('partition in.csv -n 2 -o two');
  const lines = [
    'cat in.csv | rpart partition --by k -n 2 --range --tmp disk',
    `rpart each two --tmp disk --threads 2 -- sh -c '[ $RPART_PARTITION = 0 ] && sleep 100; cat; true'`,
  ];
  for (const line of lines) {
    const { stdout, stderr } = withDisk(folder, `${line}; echo $?; ls -A disk`);
    t.equal(stdout, '3\n', line);
    t.match(stderr, /cannot spill to disk: no space left.*--tmp/);
  }
  t.notOk(folder.exists('parts'));
});

t.test('a limit on file size is the same kind of failure', async (t) => {
  const folder = scratch(t, FILES);
  t.match(folder.shell('ulimit -f 100; rpart partition in.csv -n 2'), {
    status: 3,
    stderr: /cannot write to parts: file too large/,
  });
  t.strictSame([folder.list(), listTree(folder.tmp)], [['in.csv', 'small.csv'], []]);
});
