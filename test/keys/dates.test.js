import fc from 'fast-check';
import { sort } from 'rpart';
import t from 'tap';
import { valuesAfter } from '../support/text.js';

/** Sorts a spelling between the instants just before and just after the one that it should mean. */
async function means(t, type, spelling, instant) {
  const [before, after] = [-1, 1].map((step) => new Date(Date.parse(instant) + step).toISOString());
  t.strictSame(await valuesAfter(sort, [after, spelling, before], { by: `v:${type}` }), [before, spelling, after], spelling);
}

t.test('the spellings of a day', async (t) => {
  const spellings = ['2024-03-05', '2024/3/5', '2024.03.05', '20240305', '2024-W10-2', '2024-065', '2024年3月5日'];
  const named = ['5 March 2024', '05-Mar-24', '5MAR2024', 'Mar. 5th, 2024', 'Tuesday, March 5, 2024'];
  const dotted = ['2024.03.05.', '2024. 3. 5.', '2024년 3월 5일'];
  for (const day of [...spellings, ...dotted, ...named]) await means(t, 'date', day, '2024-03-05T00:00Z');
  for (const month of ['2024-03', '2024-3', 'March 2024', 'Mar-2024', '2024 Mar'])
    await means(t, 'date', month, '2024-03-01T00:00Z');
});

t.test('the spellings of a time, in UTC unless there is an offset', async (t) => {
  const spellings = [
    '2024-03-05T14:07:09',
    '2024-03-05 16:07:09.000+02',
    '20240305T140709Z',
    '20240305140709',
    '2024-03-05 14.07.09',
    '2024-03-05 15:07:09 +0100 CET',
    '2024-03-05T15:07:09+01:00[Europe/Paris]',
    '2024-03-06T00:37:09+10:30',
    'March 5, 2024 2:07:09 PM',
    'Tue, 05 Mar 2024 14:07:09 GMT',
    '05/Mar/2024:07:07:09 -0700',
    'Tue Mar  5 14:07:09 2024',
    'Tue Mar 05 14:07:09 +0000 2024',
    'Tue Mar 05 2024 15:07:09 GMT+0100 (Central European Standard Time)',
  ];
  for (const spelling of spellings) await means(t, 'date', spelling, '2024-03-05T14:07:09Z');
});

t.test('dmy and mdy say which comes first', async (t) => {
  await means(t, 'dmy', '5.3.2024', '2024-03-05T00:00Z');
  await means(t, 'dmy', '5.3.2024. 9.15', '2024-03-05T09:15Z');
  await means(t, 'mdy', '5/3/69 12:30 am', '1969-05-03T00:30Z');
  await t.rejects(valuesAfter(sort, ['5/3/2024'], { by: 'v:date' }), { code: 'BAD_VALUE', message: /ask for :dmy or :mdy/ });
  await t.rejects(valuesAfter(sort, ['13/3/2024'], { by: 'v:mdy' }), { code: 'BAD_VALUE', message: /ask for :dmy;/ });
});

t.test('a day or a time that does not exist is bad data', async (t) => {
  for (const value of ['2023-02-29', '2024-13-01', '31 April 2024', '2024-03-05 25:00', '2024-03-05 10:00 EST', '45366']) {
    await t.rejects(valuesAfter(sort, [value], { by: 'v:date' }), { code: 'BAD_VALUE', value });
  }
});

t.test('instants sort as Date has them', async (t) => {
  const date = fc.date({ min: new Date('0000-01-01T00:00Z'), max: new Date('9999-12-31T00:00Z'), noInvalidDate: true });
  const agrees = fc.asyncProperty(fc.array(date, { minLength: 1, maxLength: 30 }), async (dates) => {
    const spelled = (list) => list.map((one) => one.toISOString());
    return String(await valuesAfter(sort, spelled(dates), { by: 'v:date' })) === String(spelled(dates.toSorted((a, b) => a - b)));
  });
  await t.resolves(fc.assert(agrees, { seed: 1, numRuns: 30 }));
});
