import { aggregate, distinct, join, partition } from 'rpart';
import t from 'tap';
import { compareEngines, FILES } from './comparison.js';
import { withStandIn } from './support.js';

compareEngines(t, [
  [3, 'aggregate events.csv --mean v --max id'],
  [3, 'join events.csv names.csv --on k --how full -o out.csv'],
  [3, 'partition events.csv --by k,v -n 5 --sort v:desc --gzip --max-rows 2000 -o out'],
  [3, 'partition events.csv --by v -n 4 --range -o out'],
  [3, 'partition events.csv -n 7 -o out'],
  [3, 'partition events.csv --max-size 200KB -o out'],
  [3, 'partition late.ndjson --by k --drop-keys --to csv -o out'],
  [3, 'sort events.csv --by k'],
  [3, 'sort events.csv --by v:desc -n 4 -o out'],
  [2, 'sort large.csv --by k -o out.ndjson.gz'],
  [3, 'aggregate events.csv --by k --count --sum v --first id --last id --distinct v,note'],
  [3, 'aggregate marked.csv --by k --sum v -n 3 -o out'],
  [3, 'aggregate faulty.csv --by k --sum v --rejects rejects.ndjson'],
  [3, 'aggregate events.csv --by k --median v --percentile v:99.9,id:10 --distinct v'],
  [3, 'distinct events.csv --by k,note'],
  [3, 'distinct events.csv --by k,note --keep last -n 2 -o out'],
  [3, 'distinct late.ndjson -n 2 -o out'],
  [3, 'join names.csv events.csv --on k --how right -n 4 -o out'],
  [3, 'join events.csv names.csv --on k --how semi'],
  [3, 'subtract events.csv names.csv --on k'],
  [1, 'subtract events.csv events.csv.gz'],
  [1, 'sort array.json --by k'],
  [1, 'distinct western.csv --by k'],
  [2, 'aggregate days events.csv.gz names.csv --by k --distinct day'],
  [0, 'aggregate header.csv --count'],
  [0, 'partition header.csv --by k -n 3 -o out'],
  [3, 'partition events.csv --by k -n 1 -o out', 'sort out --by v -n 2 -o out --mode overwrite'],
  [3, 'sort events.csv --by v -n 3 -o out', 'sort events.csv --by v -n 3 -o out --mode append'],
  [1, 'partition events.csv --by k -o out', 'partition events.csv.gz --by k --sort v -o out --mode replace-partitions'],
]);

t.test('tasks that spill', async (t) => {
  const folder = withStandIn(t, FILES);
  folder.useInThisProcess();
  const events = folder.path('events.csv');
  const spark = { engine: 'spark', conf: 'spark.default.parallelism=3', memory: '64KB' };
  for (const [job, options] of [
    [aggregate, { input: events, by: 'k,v', last: 'id', distinct: 'note' }],
    [distinct, { input: events, by: 'k,v' }],
    [join, { left: events, right: events, on: 'id', how: 'full' }],
    [partition, { input: events, by: 'v' }],
  ]) {
    await job({ ...options, out: folder.path(job.name, 'local') });
    await job({ ...options, ...spark, out: folder.path(job.name, 'spark') });
    t.strictSame(folder.tree(`${job.name}/spark`), folder.tree(`${job.name}/local`), job.name);
  }
});
