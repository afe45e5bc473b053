// The scanner's checks and the decoders give Spark's tasks the rows that one machine reads.
import t from 'tap';
import { lines, withStandIn } from './support.js';

const row = (id) => `k${id % 7},${id},${'x'.repeat(30)}`;
const FILES = {
  'joined.csv': lines((id) => `${id % 1000 ? '' : '\ufeffk,v,pad\n'}${row(id)}\n`),
  'short.csv': `k,v,pad,more\n${lines((id) => `${row(id)}\n`).trimEnd()}`,
  'totals.csv': `k,v,pad\n${lines((id) => `${row(id)}\n`)}Total,NA,\n`,
  'names.csv': `v,pad\n${lines((id) => `${row(id)}\n`)}`,
  'lined.txt': `k  v  pad\n${lines((id) => `  ${row(id).replaceAll(',', ' \t')}\n`)}`,
  'reply.json': `{"data":[${lines((id) => `{"k":"k${id % 7}","v":"$${id}"},\n`)}{"k":"k0"}]}`,
};

const COMMANDS = [
  'aggregate joined.csv --by k --sum v',
  'aggregate short.csv --by k --sum v',
  'aggregate totals.csv --by k --max v',
  'aggregate totals.csv --by k --sum v --skip-last 2',
  'aggregate names.csv --by 1 --sum v',
  'aggregate lined.txt --by k --sum v --delimiter whitespace',
  'aggregate reply.json --by k --sum v --records data',
];

for (const command of COMMANDS) {
  t.test(command, async (t) => {
    const folder = withStandIn(t, FILES);
    const outcome = ({ status, stdout, stderr }) => ({ status, stdout, stderr: stderr.replace(/[\d.]+ s\n$/, '') });
    const local = outcome(folder.rpart(command));
    t.equal(local.status, 0);
    t.strictSame(outcome(folder.onSpark(command)), local);
  });
}
