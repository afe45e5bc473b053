import assert from 'node:assert/strict';
import { join } from 'rpart';
import t from 'tap';
import { budgets, holds, inputOf, printed, rowsOf, stream, table, tables } from '../support/jobs.js';

const meet = (a, b) => a[0] !== '' && a[0] === b[0];
const NONE = ['', '', ''];

function nestedLoops(left, right, how) {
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

for (const how of ['inner', 'left', 'right', 'full']) {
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
