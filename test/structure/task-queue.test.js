// The task queue against a sorted list, and under threads that race for its tasks.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import fc from 'fast-check';
import t from 'tap';
import { bundleInternals, importInternals } from '../support/internals.js';

const Q = await importInternals('lib/kernel/task-queue.ts', 'lib/kernel/calls.ts');
const { CALLS } = Q;

const sharedWords = (count) => new Int32Array(new SharedArrayBuffer(4 * count));
const queueOf = (tasks) => sharedWords((tasks + 1) * Q.TASK_WORDS);
const taskAt = (index) => (index + 1) * Q.TASK_WORDS;

function add(queue, task, { call, serial = 0, argument = 0, extension = 0 }) {
  queue[task + Q.CALL] = call;
  queue[task + Q.SERIAL] = serial;
  queue[task + Q.ARGUMENT] = argument;
  queue[task + Q.FUNCTION] = extension;
  Atomics.store(queue, task + Q.STATE, Q.READY);
}

const CAPACITY = 8;
const [calls, tasks] = [fc.nat(CALLS.length - 1), fc.nat(CAPACITY - 1).map(taskAt)];
const steps = fc.array(
  fc.oneof(
    { weight: 4, arbitrary: fc.record({ step: fc.constant('add'), task: tasks, call: calls }) },
    { weight: 2, arbitrary: fc.record({ step: fc.constant('claimNext'), call: calls }) },
    { weight: 1, arbitrary: fc.record({ step: fc.constant('claim'), task: tasks }) },
  ),
  { maxLength: 60, size: 'max' },
);

t.test('tasks are claimed by call and then by age, also when the serial number overflows', async (t) => {
  const agrees = fc.property(steps, fc.constantFrom(0, 2 ** 31 - 5, 2 ** 32 - 5), (list, firstSerial) => {
    const queue = queueOf(CAPACITY);
    /** The tasks that are ready, oldest first. */
    const ready = new Map();
    let serial = firstSerial;
    for (const { step, task, call } of list) {
      if (step === 'claim') assert.equal(Q.claim(queue, task), ready.delete(task));
      if (step === 'add' && !ready.has(task)) {
        add(queue, task, { call, serial: serial++ });
        ready.set(task, call);
      }
      if (step === 'claimNext') {
        const [next] = [...ready].filter(([, other]) => other >= call).sort(([, a], [, b]) => a - b)[0] ?? [0];
        assert.equal(Q.claimNext(queue, call), next);
        ready.delete(next);
      }
    }
  });
  t.doesNotThrow(() => fc.assert(agrees, { seed: 1, numRuns: 200 }));
});

t.test('a task runs its own function on its argument, and is then done', async (t) => {
  const [queue, task, ran] = [queueOf(1), taskAt(0), []];
  const noting = (name) => (argument) => ran.push([name, argument, queue[task + Q.STATE]]);
  const runner = { kernel: Object.fromEntries(CALLS.map((name) => [name, noting(name)])), extension: noting };
  for (const [call, name] of CALLS.entries()) {
    add(queue, task, { call, argument: 100 + call, extension: 7 });
    Q.runTask(queue, Q.claimNext(queue, 0), runner);
    t.strictSame(ran.splice(0), [[name === 'extension' ? 7 : name, 100 + call, Q.RUNNING]], name);
    t.strictSame([queue[task + Q.STATE], Q.claimNext(queue, 0)], [Q.DONE, 0]);
  }
});

t.test('a task that throws is marked as crashed, and is not claimed again', async (t) => {
  const [queue, task] = [queueOf(1), taskAt(0)];
  add(queue, task, { call: CALLS.indexOf('scan') });
  t.throws(() => Q.runTask(queue, Q.claimNext(queue, 0), { kernel: { scan: () => assert.fail('trapped') } }), /trapped/);
  t.strictSame([queue[task + Q.STATE], Q.claim(queue, task)], [Q.CRASHED, false]);
});

const WORKER = `
  const { queue, runs, stop } = process.getBuiltinModule('node:worker_threads').workerData;
  const runner = { kernel: { scan: (argument) => Atomics.add(runs, argument, 1) } };
  while (Atomics.load(stop, 0) === 0) {
    const task = claimNext(queue, 0);
    if (task === 0) Atomics.wait(stop, 0, 0, 0.05);
    else runTask(queue, task, runner);
  }`;

t.test('threads that race run every task exactly once', async (t) => {
  const [capacity, count] = [64, 64 * 100];
  const workerData = { queue: queueOf(capacity), runs: sharedWords(count), stop: sharedWords(1) };
  const { queue, runs, stop } = workerData;
  const source = new URL(`data:text/javascript;base64,${btoa((await bundleInternals('lib/kernel/task-queue.ts')) + WORKER)}`);
  const workers = [1, 2, 3].map(() => new Worker(source, { workerData }));
  t.teardown(() => Promise.all(workers.map((worker) => worker.terminate())));
  await Promise.all(workers.map((worker) => once(worker, 'online')));

  function awaitDone(task) {
    for (let state; (state = Atomics.load(queue, task + Q.STATE)) !== Q.DONE; ) {
      assert.notEqual(Atomics.wait(queue, task + Q.STATE, state, 20_000), 'timed-out');
    }
  }
  for (let serial = 0; serial < count + capacity; serial++) {
    const task = taskAt(serial % capacity);
    if (serial >= capacity) awaitDone(task);
    if (serial < count) add(queue, task, { call: CALLS.indexOf('scan'), serial, argument: serial });
  }
  Atomics.store(stop, 0, 1);
  await Promise.all(workers.map((worker) => once(worker, 'exit')));
  t.strictSame([...new Set(runs)], [1]);
});
