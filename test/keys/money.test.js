// Money and percentages where a number is required, and the notices where they, or NA words, would sort as text.
import { aggregate, partition, sort } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { chunked, columnOf, linesOf, runOn, valuesAfter } from '../support/text.js';

const sumOf = async (cells, options) =>
  linesOf((await runOn(aggregate, columnOf(cells), { sum: 'v', to: 'tsv', ...options })).text)[1];
/** More than the sample holds. */
const MANY = new Array(20_000).fill('10');

t.test('a column may have one sign, and an accountant may write its minus', async (t) => {
  const sums = [
    [['$250.75', '$1,234.50', '($3.35)', '-$1', '$-1', '$ (0.90)'], '1479'],
    [['1.234,50 €', '0,25\u00a0€', '2,00- €'], '1232,75'],
    [['12.5%', '-2 %', '(0.5%)', '0'], '10'],
    [['R$ 5,50', 'R$ 1,25'], '6,75'],
    [['CHF 1’000.50', '2 CHF'], '1002.5'],
    [['10', '(5.00)', '2.50-', '(1,000.25)'], '-997.75'],
    [['$5', '7', '0'], '12'],
  ];
  for (const [cells, sum] of sums) t.equal(await sumOf(cells, { strict: true }), sum, cells.join(' '));
  t.strictSame(await valuesAfter(sort, ['$10', '($20)', '$9.50'], { by: 'v:num', strict: true }), ['($20)', '$9.50', '$10']);
});

t.test('two signs, or a sign among plain numbers, are bad data', async (t) => {
  const columns = [
    ['$5', '€5'],
    ['5%', '$5'],
    ['US$5', 'A$5'],
    ['0.05', '5%'],
    [...MANY, '5%'],
    [...MANY.map(() => '$1'), '£1'],
  ];
  for (const cells of columns) await t.rejects(sumOf(cells), { code: 'BAD_VALUE', value: cells.at(-1), message: /has the sign/ });
  await t.rejects(sumOf(['5%', '0.05']), { code: 'BAD_VALUE' });
  for (const cell of ['$', '(-5)', '-5-', '(5', '$5%', '$$5', 'CAD5', '5 kg', '1-2'])
    await t.rejects(sumOf([cell]), { code: 'BAD_VALUE', message: /not a number/ }, cell);
  await t.rejects(sumOf(['$1,250']), { message: /--decimal/ });
});

t.test('1.250 is in doubt in a TSV whose other columns have decimal commas', async (t) => {
  const sumIn = async (other, options) =>
    (await runOn(aggregate, `n\tm\n1.250\t${other}\n2\t7\n`, { sum: 'n', ...options })).text;
  await t.rejects(sumIn('3,5'), { code: 'BAD_VALUE', message: /--decimal/ });
  t.equal(await sumIn('3,5', { decimal: ',' }), 'n_sum\n1252\n');
  for (const other of ['3.5', '1,2,3', 'a,b']) t.equal(await sumIn(other), 'n_sum\n3.25\n', other);
});

async function noticesFor(cells, options = {}) {
  const sorted = await runOn(sort, columnOf(cells), { by: 'v', ...options });
  const greatest = await runOn(aggregate, columnOf(cells), { max: options.by ?? 'v', null: options.null });
  t.strictSame(greatest.notices, sorted.notices, '--max agrees with sort');
  return sorted.notices;
}

t.test('an untyped order says when NA or money sorts as text, however late', async (t) => {
  for (const word of ['NA', 'N/A', 'NaN', 'null', '#N/A', '-inf', '\\N', '-'])
    t.match(await noticesFor(['5', word, '9', word]), { length: 1, 0: /sorts as text.*--null/ }, word);
  for (const cells of [
    ['$5', '$10'],
    ['5%', 'NA', '10%'],
    ['5', '(3.50)'],
  ])
    t.match(await noticesFor(cells), { length: 1, 0: /v:num/ }, cells.join(' '));
  t.match(await noticesFor([...MANY, 'NA', 'NA']), { length: 1, 0: /line 20002: "NA".*--null/ });
  t.match(await noticesFor([...MANY, '$5']), { length: 1, 0: /line 20002: "\$5".*v:num/ });

  const folder = scratch(t);
  await partition({ input: chunked('v\n5\nNA\n'), partitions: 1, out: folder.path('d') });
  await t.rejects(
    runOn(aggregate, [], { input: folder.path('d'), max: 'v', strict: true }),
    { code: 'STRICT' },
    'in a dataset too',
  );
});

t.test('text that is meant as text gets no notice', async (t) => {
  for (const cells of [
    ['2', 'X', '10', '1'],
    ['DE', 'NA', 'FR'],
    ['(1)', '(2)'],
    ['$HOME', '$PATH'],
    [...MANY, 'X', 'Y'],
  ])
    t.strictSame(await noticesFor(cells), [], cells.slice(-4).join(' '));
  t.strictSame(await noticesFor(['5', 'NA'], { null: 'NA' }), []);
  t.strictSame(await noticesFor(['5', 'NA', '$5'], { by: 'v:text' }), []);
});
