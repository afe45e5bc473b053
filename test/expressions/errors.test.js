// Bad expressions, bad data, and the limits on both.
import { cat } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { outcomeOf, textOf } from '../support/text.js';

const TABLE = 'v,w\n1,x\n';

const errorOf = async (options, content = TABLE) => (await outcomeOf(cat, content, options)).error;

await t.test('a bad expression is marked at its place', async (t) => {
  // `§` stands before the place.
  const mistakes = {
    '§lowr(v) = 1': /unknown function "lowr"; did you mean lower\?/,
    '§constructor(v)': /unknown function "constructor"; the functions are abs, /,
    'v = 1 §&& w': /write "and"/,
    'unit §price > 3': /a name with spaces goes in double quotes/,
    '1 < v §< 3': /two comparisons are joined with "and"/,
    'v = §': /it ends where a value should come/,
    '(v + 1§': /an operator or "\)"/,
    "w = §'x": /no closing quote/,
    'v between 1 §or 2': /"and"/,
    'case when v = 1 then 2§': /"else" or "end"/,
    'v > §substr(w)': /substr takes 2 or 3 arguments, not 1/,
    "v * 2 > §'many'": /"many" is not a number$/,
    '§(v > 1) + 1 = 2': /this is a condition, where a number is needed/,
    "v = 1 and §regexp_matches(w, '(')": /bad pattern: missing closing \)/,
    "§strftime(w, '%Q') = ''": /unknown specifier "%Q"/,
    "hour(w, §'Oslo') = 1": /unknown time zone "Oslo"/,
    "w like §'a!' escape '!'": /ends with its escape/,
    'v < §1e1001': /more than 1000 places/,
    'w = §"x"': /unknown column "x".*text goes in single quotes/,
  };
  for (const [marked, message] of Object.entries(mistakes)) {
    const where = marked.replace('§', '');
    const error = await errorOf({ where });
    t.match(error, { code: /^(BAD_OPTION|UNKNOWN_COLUMN)$/, message }, where);
    t.equal(error.excerpt, `  ${where}\n  ${' '.repeat(marked.indexOf('§'))}^`);
  }
  for (const add of ['v * 2', 'v >= 2', '=v', "lower(w)='x'"])
    t.match(await errorOf({ add }), { message: /name of the column/ }, add);
  t.match(await errorOf({ add: 'total = v +* 2' }), { excerpt: '  total = v +* 2\n             ^' });
  t.match(await errorOf({ where: 5 }), { code: 'BAD_OPTION' });
});

await t.test('the command prints the mark, spells out control characters, and ends with status 2', async (t) => {
  const { status, stdout, stderr } = scratch(t).rpart(['cat', '--where', "w = '\x1b[2J' v"], { input: TABLE });
  t.strictSame([status, stdout], [2, '']);
  t.match(stderr, "\n  w = '\\u001b[2J' v\n                  ^\n");
});

await t.test('bad data names its line, its column and the way out', async (t) => {
  const content = 'v,w\n5,x\nNA,y\n500,z\n';
  const place = { code: 'BAD_VALUE', line: 3, value: 'NA' };
  t.match(await errorOf({ where: 'v > 100' }, content), { ...place, column: 'v', message: /not a number.*--null/ });
  t.match(await errorOf({ add: 'x=trim(v) * 2' }, content), { ...place, message: /in --add "x=trim\(v\) \* 2" is not a number/ });
  t.equal(await textOf(content, { where: 'v > 100', null: 'NA' }), 'v,w\n500,z\n');
  t.equal(await textOf(content, { where: "v != 'NA' and v > 100" }), 'v,w\n500,z\n', '"and" stops at what is not true');
  t.equal(await textOf(content, { where: "w != 'y'", add: 'v=v*2' }), 'v,w\n10,x\n1000,z\n', 'a dropped row computes nothing');
  const folder = scratch(t);
  t.equal(await textOf(content, { where: 'v > 1', rejects: folder.path('rejects') }), 'v,w\n5,x\n500,z\n');
  t.match(folder.read('rejects'), 'NA,y');

  const refusals = {
    'year(w)': /"x" in column "w" is not a date/,
    "date(v || '/2/2024')": /which of its numbers is the day/,
    'not w': /neither true nor false/,
    'from_unix(v * 1.7e12)': /use from_unix_ms/,
    'substr(w, v / 2)': /0\.5 where a whole number is needed/,
    'v * 1e600 * 1e600': /more than 1000 places/,
    'v * 1e600 / 3': /too large for a double/,
  };
  for (const [expression, message] of Object.entries(refusals)) {
    t.match(await errorOf({ add: `x=${expression}` }), { code: 'BAD_VALUE', line: 2, message }, expression);
  }
});

await t.test('an expression may nest 256 deep', async (t) => {
  const shapes = [
    (inner) => `(${inner})`,
    (inner) => `not ${inner}`,
    (inner) => `coalesce(${inner}, v = 1)`,
    (inner) => `(${inner} between true and true)`,
    (inner) => `case when v = 1 then ${inner} end`,
  ];
  for (const shape of shapes) {
    const nested = (depth) => Array.from({ length: depth }).reduce(shape, 'true');
    t.equal(await textOf(TABLE, { where: nested(256) }), TABLE);
    t.match(await errorOf({ where: nested(257) }), { code: 'BAD_OPTION', message: /more than 256 deep/ });
  }
});

await t.test('length is not depth', async (t) => {
  const numbers = Array.from({ length: 15_000 }, (_, index) => index);
  t.equal(await textOf(TABLE, { add: `v=v+${numbers.join('+')}` }), 'v,w\n112492501,x\n');
  t.equal(await textOf(TABLE, { where: `v in (${numbers.toReversed()})` }), TABLE);
  const add = numbers.slice(0, 300).map(() => 'v=case when v = 0 then v else v + 1 end');
  t.equal(await textOf(TABLE, { add }), 'v,w\n301,x\n');
  t.match(await errorOf({ where: `w = '${'x'.repeat(2 ** 20)}'` }), { code: 'BAD_OPTION', message: /larger than 1 MB/ });
});

await t.test('a computed text may be far larger than its row, up to --max-record', async (t) => {
  const grown = (times) => Array.from({ length: times }).reduce((text) => `replace(${text}, 'x', 'xxxxxxxxxx')`, 'w');
  for (const content of [TABLE, '[{"v":1,\n"w":"x"}]']) {
    const text = await textOf(content, { add: `w=${grown(6)}`, to: 'csv' });
    t.ok(text === `v,w\n1,${'x'.repeat(1e6)}\n`);
  }
  for (const times of [4, 12]) {
    t.match(await errorOf({ add: `w=${grown(times)}`, maxRecord: '1KB' }), { line: 2, message: /computed.*raise --max-record/ });
  }
});

await t.test('a match that might have been slow gives its answer from a worker', async (t) => {
  const cells = ['x', 'y', 'y', 'x'].map((letter) => `${'-'.repeat(30_000)}${letter}7`);
  const add = ["digit=regexp_extract(v, 'x(\\d{1,400})', 1)", "isY=regexp_matches(v, 'y\\d{1,400}')"];
  const where = `v like '%${'_'.repeat(29_990)}%7'`;
  const text = await textOf(`v\n${cells.join('\n')}\n`, { add, where, exclude: 'v' });
  t.equal(text, 'digit,isY\n7,false\n,true\n,true\n7,false\n');
});

await t.test('no pattern takes exponential time', async (t) => {
  const content = `v\n${'a'.repeat(5000)}!\n`;
  t.equal(await textOf(content, { where: `regexp_matches(v, '^(a+)+$') or v like '${'%a'.repeat(40)}%b'` }), 'v\n');
});
