// NAME OUT EVENTS [USERS]: runs the pipeline of that name. scripts.ts does the same work without rpart.
import * as stream from 'node:stream';
import { pipeline } from 'node:stream/promises';
import {
  combineByKey,
  foldByKey,
  joinByKey,
  keyBy,
  mapValues,
  partitionBy,
  readRecords,
  sortWithinPartition,
  writeParts,
} from '../../index.ts';

type Event = { user: string; country: string; amount: string; qty: string };
type CountAndSum = [count: number, sum: number];

const [name = '', out = '', events = '', users = ''] = process.argv.slice(2);

/** Node 20 has it, and its types do not. */
const { compose } = stream as unknown as { compose(...streams: stream.Stream[]): stream.Duplex };

const STAGES: Record<string, () => stream.Duplex[]> = {
  partition: () => [keyBy('country'), partitionBy(8)],
  readme: () => [keyBy('country'), partitionBy(8), sortWithinPartition({ by: 'amount:desc' })],
  fold: () => [
    keyBy((event: Event) => event.country),
    mapValues((event: Event) => Number(event.qty)),
    foldByKey(0, (a: number, b: number) => a + b),
  ],
  combine: () => [
    keyBy((event: Event) => event.user),
    combineByKey(
      (event: Event): CountAndSum => [1, Number(event.qty)],
      (group: CountAndSum, event: Event): CountAndSum => [group[0] + 1, group[1] + Number(event.qty)],
      (a: CountAndSum, b: CountAndSum): CountAndSum => [a[0] + b[0], a[1] + b[1]],
    ),
    mapValues(([count, sum]: CountAndSum) => sum / count),
  ],
  sort: () => [keyBy((event: Event) => event.country), sortWithinPartition({ by: (event: Event) => -event.amount })],
  join: () => [
    keyBy('user'),
    joinByKey(compose(readRecords(users), keyBy('user'))),
    mapValues(([event, user]: [Event, object]) => ({ ...event, ...user })),
  ],
};

const stages = STAGES[name];
if (!stages) throw new Error(`there is no pipeline ${name}`);
await pipeline([readRecords(events), ...stages(), writeParts(out, { format: 'csv' })]);
