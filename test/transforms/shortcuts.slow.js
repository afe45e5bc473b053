import fc from 'fast-check';
import t from 'tap';
import { checkShortcuts, pipelines } from './pipelines.js';
import { holds, scratch } from './support.js';

const tmp = scratch(t);
const cases = [pipelines, fc.nat(9)];

await holds(
  t,
  'the shortcuts do not show in many small pipelines',
  cases,
  (pipeline, at) => checkShortcuts(pipeline, { tmp, copies: 2, memories: ['64MB', 1], at }),
  120,
);

await holds(
  t,
  "nor where rows outgrow the sorter's arenas",
  cases,
  (pipeline, at) =>
    checkShortcuts(pipeline, { tmp, copies: Math.ceil(1e6 / pipeline.input.body.length), memories: ['1MB', '4MB'], at }),
  4,
);
