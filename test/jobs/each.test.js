// `each.slow.js` tests the command.
import { each, partition } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { printed, stream } from '../support/jobs.js';

t.test('as a function', async (t) => {
  const input = scratch(t).path('parts');
  await partition({ input: stream('k,v\nb,1\na,2\n,3\nb,4\n'), by: 'k', out: input });
  t.has(await printed(each, { input, command: ['tail', '-n', '1'] }), { text: 'a,2\nb,4\n,3\n', rowsIn: 4 });
  await t.rejects(printed(each, { input, command: ['false'] }), { code: 'CHILD_FAILED' });
});
