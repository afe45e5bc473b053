// Loaded into the command with --import. Before each step it copies `out` to `crashes/N/out`, which is then what a
// kill at that step would have left. Once the command has ended, the locks in those copies are a dead writer's.
import fs from 'node:fs';
import { copyTree, watchSteps } from './steps.js';

let step = 0;
watchSteps(() => {
  const folder = `crashes/${String(step++).padStart(3, '0')}`;
  fs.mkdirSync(folder, { recursive: true });
  copyTree('out', `${folder}/out`);
});
