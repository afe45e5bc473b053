import * as rpart from 'rpart';
import t from 'tap';
import { add, run } from './support.js';

t.test('a bad argument throws at once', async (t) => {
  const calls = [
    () => rpart.keyBy(),
    () => rpart.keyBy([]),
    () => rpart.mapValues('name'),
    () => rpart.partitionBy(0),
    () => rpart.partitionBy('8'),
    () => rpart.partitionBy({ getPartition: () => 0 }),
    () => rpart.repartition(),
    () => rpart.coalesce(1.5),
    () => rpart.sortByKey({ partitions: -1 }),
    () => rpart.sortByKey({ memory: 'plenty' }),
    () => rpart.sortByKey({ codec: { encode: String } }),
    () => rpart.sortWithinPartition({ by: 7 }),
    () => rpart.sortWithinPartition({ by: 'a', compare: add }),
    () => rpart.reduceByKey(),
    () => rpart.foldByKey(0),
    () => rpart.combineByKey(add, add),
    () => rpart.groupByKey({ partitioner: {} }),
    () => rpart.joinByKey('right.csv'),
    () => rpart.joinByKey([], { how: 'outer' }),
    () => rpart.cogroup(rpart.values()),
  ];
  for (const call of calls) t.throws(call, { name: 'RpartError', code: 'BAD_OPTION' }, String(call));
});

t.test('what is not an entry is an error, and never a null key', async (t) => {
  for (const make of [rpart.values, rpart.partitionBy, rpart.groupByKey, rpart.distinctByKey]) {
    for (const chunk of ['text', { name: 'a', value: 1 }])
      await t.rejects(run([chunk], make()), { code: 'BAD_INPUT', message: /keyBy/ });
  }
  await t.rejects(run([], rpart.joinByKey([{ id: 1 }])), { code: 'BAD_INPUT', message: /joinByKey/ });
  for (const labels of [{ partition: -1 }, { partition: '0' }, { partition: 2, numPartitions: 2 }, { numPartitions: 0 }]) {
    await t.rejects(run([{ key: 0, ...labels }], rpart.groupByKey()), { code: 'BAD_INPUT' });
  }
});

t.test('what is not a key is an error', async (t) => {
  for (const make of [rpart.partitionBy, rpart.sortByKey, rpart.groupByKey, rpart.distinctByKey, () => rpart.reduceByKey(add)]) {
    for (const key of [{}, [Symbol('s')], new Date(Number.NaN)])
      await t.rejects(run([{ key, value: 1 }], make()), { code: 'BAD_KEY' });
  }
});

/** Each function that takes options, with a slip in the name of one. */
const WITH_OPTIONS = [
  [(options) => rpart.readRecords('in.csv', options), 'fromat', 'format'],
  [(options) => rpart.readParts('in', options), 'headers', 'header'],
  [rpart.parseRecords, 'delimeter', 'delimiter'],
  [rpart.formatRecords, 'headers', 'columns'],
  [(options) => rpart.writeParts('out', options), 'max_rows', 'maxRows'],
  [(options) => rpart.mapAsync(String, options), 'concurency', 'concurrency'],
  [(options) => rpart.hashPartitioner(2, options), 'hsah', 'hash'],
  [(options) => rpart.coalesce(2, options), 'shufle', 'shuffle'],
  [rpart.sortWithinPartition, 'sortBy', 'by'],
  [(options) => rpart.repartitionAndSortWithinPartitions(2, options), 'desc', 'descending'],
  [rpart.sortByKey, 'n', 'partitions'],
  [(options) => rpart.combineByKey(add, add, add, options), 'memroy', 'memory'],
  [(options) => rpart.reduceByKey(add, options), 'partitoner', 'partitioner'],
  [(options) => rpart.foldByKey(0, add, options), 'Codec', 'codec'],
  [(options) => rpart.aggregateByKey(0, add, add, options), 'singal', 'signal'],
  [rpart.groupByKey, 'memroy', 'memory'],
  [(options) => rpart.mapGroups(add, options), 'memroy', 'memory'],
  [(options) => rpart.cogroup([], options), 'memroy', 'memory'],
  [(options) => rpart.joinByKey([], options), 'type', 'how'],
  [(options) => rpart.subtractByKey([], options), 'memroy', 'memory'],
  [rpart.distinctByKey, 'memroy', 'memory'],
  [(options) => rpart.mapPartitions(add, options), 'memroy', 'memory'],
];

t.test('options are an object, whose slips are refused and whose other names are ignored', async (t) => {
  for (const [make, slip, meant] of WITH_OPTIONS) {
    t.throws(() => make({ [slip]: 1 }), { code: 'BAD_OPTION', message: new RegExp(`"${slip}".* ${meant}$`) });
    for (const options of ['left', null, 8, []])
      t.throws(() => make(options), { code: 'BAD_OPTION', message: /object of options/ });
    t.ok(make({ tenantLabel: 'x' }));
  }
});
