// `each.slow.js` tests the command.
import { each, partition, verify } from 'rpart';
import t from 'tap';
import { datasetIn } from '../dataset/support.js';
import { scratch } from '../support/command.js';
import { printed, stream, textOf } from '../support/jobs.js';

t.test('as a function', async (t) => {
  const input = scratch(t).path('parts');
  await partition({ input: stream('k,v\nb,1\na,2\n,3\nb,4\n'), by: 'k', out: input });
  t.has(await printed(each, { input, command: ['tail', '-n', '1'] }), { text: 'a,2\nb,4\n,3\n', rowsIn: 4 });
  await t.rejects(printed(each, { input, command: ['false'] }), { code: 'CHILD_FAILED' });
});

t.test('all the rows count as read, whatever the command reads of them', async (t) => {
  const { put, out } = datasetIn(t);
  await put(`k,v\n${'a,1234567890\n'.repeat(200_000)}`);
  t.has(await printed(each, { input: out, command: ['head', '-1'] }), { text: 'k,v\n', rowsIn: 200_000 });
});

const CSV = 'k,v\nb,1\na,2\nc,3\nb,4\n';
const shell = (line) => ['sh', '-c', line];

t.test('--one-header', async (t) => {
  const { put, out } = datasetIn(t);
  await put(`# note\n${CSV}`, { comment: '#' });
  const print = async (line, options) =>
    (await printed(each, { input: out, oneHeader: true, command: shell(line), ...options })).text;
  t.equal(await print('cat'), '# note\nk,v\na,2\nb,1\nb,4\nc,3\n');
  t.equal(
    await print('[ $RPART_KEY = a ] || printf \'"x\\ny"\\n%s\' $RPART_KEY'),
    '"x\ny"\nb\nc\n',
    'its own header, and no last row end',
  );
  t.equal(await print('head -n 1', { to: 'ndjson' }), '{"k":"a","v":"2"}\n{"k":"b","v":"1"}\n{"k":"c","v":"3"}\n');
  await t.rejects(print('tail -n 1'), { code: 'BAD_INPUT', message: /partition 1 \("b"\) starts with "b,4", not "a,2"/ });
});

t.test('--into claims the key only while the rows have it', async (t) => {
  const RANGES = { partitions: 2, range: true };
  for (const [layout, line, type, rows] of [
    [{}, 'head -n 2', 'value', 'k,v\na,2\nb,1\nc,3\n'],
    [{}, 'echo n; tail -n +2 | wc -l', 'value', 'n,k\n1,a\n2,b\n1,c\n'],
    [{}, 'echo "{\\"n\\":$RPART_PARTITION}"', 'value', '{"n":0,"k":"a"}\n{"n":1,"k":"b"}\n{"n":2,"k":"c"}\n'],
    [{ dropKeys: true }, '[ $RPART_KEY = b ] && cat; true', 'value', 'v,k\n1,b\n4,b\n'],
    [{}, 'sed s/^c/a/', 'numbered', 'k,v\na,2\nb,1\nb,4\na,3\n'],
    [{}, 'true', 'value', 'k,v\n'],
    [{ partitions: 5 }, 'grep -v ^[ac]', 'hash', 'k,v\nb,1\nb,4\n'],
    [{ partitions: 1 }, 'cut -d, -f2', 'numbered', 'v\n1\n2\n3\n4\n'],
    [RANGES, 'grep -v ^b', 'range', 'k,v\na,2\nc,3\n'],
    [RANGES, 'grep -v ^b | sed s/^a/z/', 'numbered', 'k,v\nz,2\nc,3\n'],
  ]) {
    const { put, out, path, read } = datasetIn(t);
    await put(CSV, layout);
    const into = path('into');
    const { rowsIn, rowsOut } = await each({ input: out, into, command: shell(line) });
    t.strictSame([JSON.parse(read('into/_manifest.json')).partitioner.type, await textOf(into), rowsIn], [type, rows, 4], line);
    t.has(await verify({ input: into }), { rows: rowsOut });
  }
});

t.test('--into publishes all or nothing', async (t) => {
  const { put, out, path, tree, text } = datasetIn(t);
  await put(CSV);
  const before = tree();
  for (const [options, expected] of [
    [{ command: shell('cat; [ $RPART_KEY != c ]') }, { code: 'CHILD_FAILED' }],
    [{ command: shell('tail -n +2') }, { code: 'BAD_INPUT', message: /same header/ }],
    [{ command: shell('cat; echo 1,2,3') }, { code: 'BAD_RECORD', message: /output for partition 0 \("a"\), line 3/ }],
    [{ into: out }, { code: 'OUTPUT_EXISTS' }],
    [{ into: out, mode: 'overwrite', command: ['true'] }, { code: 'EMPTY_INPUT' }],
    [{ out: path('file.csv') }, { code: 'BAD_OPTION' }],
  ])
    await t.rejects(each({ input: out, into: path('into'), command: ['cat'], ...options }), expected);
  t.strictSame(tree(), before);
  await each({ input: out, into: out, mode: 'overwrite', where: 'v > 1', command: ['sed', 's/,[234]/,0/'] });
  t.equal(await text(), 'k,v\na,0\nb,0\nc,0\n', 'in place, with --where applied to the input alone');
});
