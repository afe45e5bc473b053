// What a job costs before it does any work.
import { checkText } from '../check/output.ts';
import { rpartEntry } from '../contenders/rpart.ts';
import type { Entry } from '../contest.ts';
import { within } from '../goals.ts';
import type { Group } from './group.ts';

/** Runs this short are noisy, and cheap to repeat. */
const RUNS = 21;

export const startup: Group = ({ table }) => {
  const input = table('e.csv', 2);
  const command = { argv: [process.execPath, '-e', '0'] };
  const node: Entry = { name: 'node -e 0', role: 'floor', command, tables: [], check: checkText('') };
  const jobs = (['partition', 'sort', 'aggregate'] as const).map((kind) =>
    rpartEntry({ kind, input, by: 'country' }, { name: `rpart ${kind}`, goals: [within(2.5)] }),
  );
  return [{ title: 'a header and two rows', entries: [node, ...jobs], runs: RUNS }];
};
