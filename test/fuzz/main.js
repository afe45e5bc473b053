// npm run fuzz [-- --seed N --seconds S]
//
// Runs every property in rounds, each with the next seed, until the time is up. The rounds run in a child process,
// because a loop that never ends in the kernel could not be stopped from inside.
import { fork } from 'node:child_process';
import { parseArgs } from 'node:util';
import { fuzz, PROPERTIES } from './properties.js';

const CASES_PER_ROUND = 50;
const HANG_MS = 120_000;

async function runRounds(firstSeed, seconds) {
  const deadline = Date.now() + seconds * 1000;
  let seed = firstSeed;
  do {
    for (const [name, property] of Object.entries(PROPERTIES)) {
      process.send({ seed, name });
      await fuzz(property, seed, CASES_PER_ROUND);
    }
    seed++;
  } while (Date.now() < deadline);
  const cases = (seed - firstSeed) * CASES_PER_ROUND * Object.keys(PROPERTIES).length;
  console.log(`${cases} cases passed, with the seeds ${firstSeed} to ${seed - 1}`);
}

function supervise(firstSeed, seconds) {
  const child = fork(new URL(import.meta.url), ['--seed', firstSeed, '--seconds', seconds]);
  const watchdog = setTimeout(() => child.kill('SIGKILL'), HANG_MS);
  let round = { seed: firstSeed, name: 'starting' };
  child.on('message', (message) => {
    round = message;
    watchdog.refresh();
  });
  child.on('exit', (status, signal) => {
    clearTimeout(watchdog);
    if (status === 0) return;
    console.error(
      `"${round.name}" ${signal ? 'hung or was killed' : 'failed'}; repeat it with: npm run fuzz -- --seed ${round.seed} --seconds 0`,
    );
    process.exitCode = 1;
  });
}

const { values } = parseArgs({ options: { seed: { type: 'string' }, seconds: { type: 'string', default: '60' } } });
const seed = Number(values.seed ?? Math.floor(Math.random() * 1e9));
const seconds = Number(values.seconds);
if (!Number.isInteger(seed) || !(seconds >= 0)) throw new Error('--seed takes a whole number, and --seconds a number from 0');
if (process.send) await runRounds(seed, seconds);
else supervise(seed, seconds);
