import fc from 'fast-check';
import t from 'tap';
import { checkShortcuts, pipelines } from './pipelines.js';
import { holds, scratch } from './support.js';

const tmp = scratch(t);

await holds(
  t,
  'streams that cooperate give the chunks, files and errors of streams that are kept apart',
  [pipelines, fc.nat(9)],
  (pipeline, at) => checkShortcuts(pipeline, { tmp, copies: 1, memories: ['64MB', 2000], at }),
  Number(process.env.CASES ?? 60),
);
