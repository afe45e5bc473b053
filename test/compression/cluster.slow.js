// Under Spark, compressed inputs and parts give what they give on one machine.
import t from 'tap';
import { EVENTS, withStandIn } from '../cluster/support.js';
import { fixture, zipOf } from './support.js';

const FILES = {
  'events.zip': zipOf(['b/events.csv', EVENTS], ['../events.csv', EVENTS, { method: 0 }]),
  'a.csv.zst': fixture('level-19.csv.zst'),
  'b.csv.xz': fixture('level-9.csv.xz'),
};

for (const inputs of ['events.zip', 'a.csv.zst b.csv.xz']) {
  t.test(inputs, async (t) => {
    const folder = withStandIn(t, FILES);
    const command = `partition ${inputs} --by k -n 2 --compress zstd -o`;
    t.equal(folder.rpart(`${command} local`).status, 0);
    t.match(folder.onSpark(`${command} spark`), { status: 0 });
    t.strictSame(folder.tree('spark', 'base64'), folder.tree('local', 'base64'));
  });
}
