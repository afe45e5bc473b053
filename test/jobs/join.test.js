import assert from 'node:assert/strict';
import fs from 'node:fs';
import fc from 'fast-check';
import { join } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { budgets, csvOf, HEADER, holds, inputOf, printed, rowsOf, stream, table, tables } from '../support/jobs.js';

const meet = (a, b) => a[0] !== '' && a[0] === b[0];
const KINDS = ['inner', 'left', 'right', 'full', 'semi'];
const NONE = ['', '', ''];

function nestedLoops(left, right, how) {
  if (how === 'semi') return left.filter((row) => right.some((other) => meet(row, other)));
  const rows = left.flatMap((row) => {
    const pairs = right.filter((other) => meet(row, other)).map((other) => [...row, ...other.slice(1)]);
    return pairs.length === 0 && (how === 'left' || how === 'full') ? [[...row, ...NONE]] : pairs;
  });
  const lone = how === 'right' || how === 'full' ? right.filter((other) => !left.some((row) => meet(row, other))) : [];
  return [...rows, ...lone.map(([key, ...rest]) => [key, ...NONE, ...rest])];
}

const sides = tables(1200, [300, 1000, 5000]);
const text = async (left, right, options) =>
  (await printed(join, { left: stream(left), right: stream(right), on: 'k', ...options })).text;

for (const how of KINDS) {
  await holds(
    t,
    `${how} join agrees with nested loops at any budget`,
    [sides, sides, budgets],
    async (a, b, memory) => {
      const [left, right] = [table(a), table(b)];
      const result = await printed(join, { left: inputOf(left), right: inputOf(right), on: 'k', how, memory });
      assert.deepEqual(rowsOf(result.text), nestedLoops(left, right, how));
    },
    12,
  );
}

const folder = scratch(t);
function fileOf(name, rows) {
  fs.writeFileSync(folder.path(name), csvOf(HEADER, rows));
  return folder.path(name);
}

// Files are read twice, a small one on the left filters the right, and neighbouring rows with one key share their matches.
await holds(
  t,
  'a join of files agrees with nested loops, in any order of the left',
  [tables(1200, [40, 1000]), tables(1500, [300, 5000]), fc.constantFrom(...KINDS), fc.constantFrom(1, 30), fc.boolean(), budgets],
  async (a, b, how, smaller, isSorted, memory) => {
    const [left, right] = [table({ ...a, count: Math.ceil(a.count / smaller) }), table({ ...b, count: b.count + 600 })];
    if (isSorted) left.sort(([x], [y]) => (x > y) - (x < y));
    const result = await printed(join, { left: fileOf('l.csv', left), right: fileOf('r.csv', right), on: 'k', how, memory });
    assert.deepEqual(rowsOf(result.text), nestedLoops(left, right, how));
  },
  30,
);

t.test('what a join spills', async (t) => {
  const rows = (count, keyOf) => Array.from({ length: count }, (_, id) => [`key${keyOf(id)}`, '1', id, 'p'.repeat(100)]);
  const right = fileOf(
    'right.csv',
    rows(5000, (id) => id),
  );
  const joined = (left, options) => printed(join, { left, right, on: 'k', memory: '500KB', ...options });

  t.test('is about its input, once', async (t) => {
    const left = fileOf(
      'left.csv',
      rows(20_000, (id) => (id * 7919) % 5000),
    );
    const { spilledBytes, rowsOut } = await joined(left);
    t.equal(rowsOut, 20_000);
    t.ok(spilledBytes > 0 && spilledBytes < 1.35 * (fs.statSync(left).size + fs.statSync(right).size));
  });

  t.test('is nothing if the left is a small file', async (t) => {
    t.match(
      await joined(
        fileOf(
          'left.csv',
          rows(50, (id) => id * 7),
        ),
      ),
      { spilledBytes: 0, rowsOut: 50 },
    );
  });

  t.test('leaves out the left, which must therefore stay as it is', async (t) => {
    const afterFirstPass = (change) => {
      const left = fileOf(
        'left.csv',
        rows(3000, (id) => id),
      );
      let writings = 0;
      // The phase is entered at the end of each side's first pass.
      return joined(left, { onProgress: ({ phase }) => phase === 'writing' && ++writings >= 2 && change(left) });
    };
    await t.rejects(
      afterFirstPass(() =>
        fileOf(
          'left.csv',
          rows(3000, (id) => id + 1),
        ),
      ),
      { code: 'DATASET_CHANGED', message: /left.csv changed/ },
    );
    await t.rejects(
      afterFirstPass(() =>
        fileOf(
          'left.csv',
          rows(2999, (id) => id),
        ),
      ),
      { code: 'DATASET_CHANGED' },
    );
    t.match(await afterFirstPass((left) => fs.appendFileSync(left, 'key1,1,1,p\n')), { rowsOut: 3000, rowsIn: 8000 });
  });
});

t.test('bad rows are set aside once and in one order, however the sides are read', async (t) => {
  const right = csvOf(HEADER, table({ count: 3000, keys: 3000 }));
  fs.writeFileSync(folder.path('r.csv'), `${right}bad,right,row,with,more\n`);
  for (const count of [20, 2000]) {
    fs.writeFileSync(folder.path('l.csv'), `${csvOf(HEADER, table({ count, keys: 3000 }))}bad,left,row,with,more\n7,1,1,p\n`);
    const options = { left: folder.path('l.csv'), right: folder.path('r.csv'), on: 'k', how: 'left' };
    const results = [];
    for (const memory of ['64MB', '200KB']) {
      const { text, rowsRejected } = await printed(join, { ...options, memory, rejects: folder.path('rejects.ndjson') });
      results.push({ text, rowsRejected, rejects: folder.read('rejects.ndjson') });
      await t.rejects(printed(join, { ...options, memory }), { file: options.right });
    }
    t.equal(results[0].rowsRejected, 2);
    t.strictSame(results[1], results[0]);
  }
});

t.test('one key may be larger than the memory on both sides', async (t) => {
  const side = (name) => Array.from({ length: 12 }, (_, id) => ['a', '1', name + id, name.repeat(20_000)]);
  const result = await printed(join, { left: inputOf(side('l')), right: inputOf(side('r')), on: 'k', memory: '64KB' });
  t.ok(result.spilledBytes > 0);
  t.ok(rowsOf(result.text).join() === nestedLoops(side('l'), side('r')).join());
});

t.test('a clashing name gets _right until it is free', async (t) => {
  t.equal(await text('k,a,a_right\n1,p,q\n', 'a,k\nx,1\n'), 'k,a,a_right,a_right_right\n1,p,q,x\n');
});

t.test('a key of several columns, named otherwise on the right', async (t) => {
  const result = await text('a,b,v\n1,2,p\n1,,q\n', 'y,x,w\n2,1,r\n,1,s\n', { on: 'a,b', rightOn: 'x,y', how: 'full' });
  t.equal(result, 'a,b,v,w\n1,2,p,r\n1,,q,\n1,,,s\n');
});

t.test('in JSON, a missing side leaves its members out', async (t) => {
  t.equal(
    await text('{"k":1,"a":[1]}\n{"k":2,"a":2}\n', 'k,b\n1,x\n3,y\n', { how: 'full' }),
    '{"k":1,"a":[1],"b":"x"}\n{"k":2,"a":2}\n{"k":"3","b":"y"}\n',
  );
});

t.test('a semi-join leaves the rows and the header as they were written', async (t) => {
  t.equal(await text('"k";a\n"1";p\n2;q\n;r\n1;p\n', 'k,b\n1,x\n1,y\n,z\n', { how: 'semi' }), '"k";a\n"1";p\n1;p\n');
  t.equal(await text('{"k": 1 }\n{"k":2}\n', 'k,b\n1,x\n', { how: 'semi' }), '{"k": 1 }\n');
});

t.test('piped JSON on the left', async (t) => {
  const top = Array.from({ length: 9000 }, (_, id) => `{"k":${id % 3},"a":${id}}\n`).join('');
  const joined = (left, right, options) => printed(join, { left: stream(left), right: stream(right), on: 'k', ...options });

  t.test('is not written to disk', async (t) => {
    const result = await joined(top, 'k,a\n1,x\n');
    t.match(result, { spilledBytes: 0, rowsOut: 3000, text: /^{"k":1,"a":1,"a_right":"x"}\n/ });
    t.strictSame(result.notices, []);
  });

  t.test('keeps both members where a late one clashes', async (t) => {
    const late = ' {"b":"é","k":7 } \n{"k":7,"c":{"b":1}}\n{"k":7,"\\u0062":1,"b_right":2}\n{"k":8, "b":3 }\n';
    const { text, notices } = await joined(top + late, '{"k":7,"b":{"b":["}"]},"d":"\\"b\\":"}\n', { how: 'left' });
    const right = '{"b":["}"]},"d":"\\"b\\":"}';
    t.strictSame(text.slice(top.length).split('\n'), [
      ` {"b":"é","k":7,"b_right":${right}`,
      `{"k":7,"c":{"b":1},"b":${right}`,
      `{"k":7,"\\u0062":1,"b_right":2,"b_right_right":${right}`,
      '{"k":8, "b":3 }',
      '',
    ]);
    t.match(notices, { length: 1, 0: /the right's "b" is "b_right" just in the rows that have both/ });
  });

  t.test('has all its members listed for CSV', async (t) => {
    const { text } = await joined(`${top}{"k":7,"b":1}\n`, 'k,b\n7,x\n', { to: 'csv' });
    t.equal(text, 'k,a,b,b_right\n7,,1,x\n');
  });
});

t.test('bad keys are refused', async (t) => {
  await t.rejects(text('k,a\n', 'id,b\n'), { code: 'UNKNOWN_COLUMN', column: 'k', message: /"id", "b".*--right-on/ });
  await t.rejects(text('k,a\n', 'k,b\n', { rightOn: 'k,b' }), { code: 'BAD_OPTION' });
  await t.rejects(text('k,a\n', 'k,b\n', { how: 'cross' }), { code: 'BAD_OPTION' });
});

t.test('rows of megabytes are joined whole, matched or not', async (t) => {
  const [x, y] = ['x', 'y'].map((letter) => letter.repeat(1_500_000));
  const [left, right] = [stream(`k,a\n1,s\n2,${x}\n1,${x}\n3,t\n`), stream(`k,b\n1,u\n1,${y}\n`)];
  const { text } = await printed(join, { left, right, on: 'k', how: 'left' });
  t.ok(text === `k,a,b\n1,s,u\n1,s,${y}\n2,${x},\n1,${x},u\n1,${x},${y}\n3,t,\n`);
});
