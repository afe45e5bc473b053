import { inspect, lookup, partition, sort } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { printed, stream } from '../support/jobs.js';
import { SMALL } from './support.js';

t.test("another tool's flag or command gets rpart's", async (t) => {
  const { rpart } = scratch(t, { 'in.csv': SMALL });
  const answers = {
    'aggregate in.csv --avg v': "unknown option '--avg'; use --mean",
    'aggregate in.csv --group-by=k': 'use --by',
    'sort in.csv --by v --desc': ':desc after the column',
    'sort in.csv --by v desc': 'amount:desc',
    'join in.csv in.csv --by k': 'use --on',
    'dedup in.csv': 'use rpart distinct',
  };
  for (const [line, stderr] of Object.entries(answers)) t.match(rpart(line), { status: 2, stdout: '', stderr }, line);
});

t.test('a column that is a way to say something of a real one gets the right form', async (t) => {
  const cases = [
    [sort, 'v desc', /write v:desc$/],
    [sort, 'v:num DESC', /write v:num:desc$/],
    [sort, '-v', /write v:desc$/],
    [sort, 'sum(v)', /--sum v$/],
    [partition, 'v:date', /--add 'day=date\(v\)' --by day$/],
    [inspect, 'year(v)', /--add 'year_key=year\(v\)' --by year_key$/],
    [sort, 'w desc', /the columns are "k", "v"$/],
  ];
  const out = scratch(t).path('out');
  for (const [job, by, message] of cases)
    await t.rejects(job({ input: stream(SMALL), by, out }), { code: 'UNKNOWN_COLUMN', message });
});

t.test('a lookup by the name of a directory gets a hint, unless it finds rows', async (t) => {
  const input = scratch(t).path('d');
  await partition({ input: stream('k\na\nk=b\n'), by: 'k', out: input });
  const hintsFor = async (values) => {
    const hints = [];
    await printed(lookup, { input, values, strict: true, onHint: (hint) => hints.push(hint) });
    return hints;
  };
  t.match(await hintsFor('k=a'), [/as in "a"$/]);
  t.strictSame([await hintsFor('k=b'), await hintsFor('z')], [[], []]);
});
