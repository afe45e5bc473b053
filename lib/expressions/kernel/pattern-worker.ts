// The worker of slow-calls.ts. The operands that it is given have been checked, so no call fails on bad data.
import { type MessagePort, workerData } from 'node:worker_threads';
import { loadPatterns } from '../operations/patterns.ts';
import { SLOW_OPERATIONS } from '../operations/slow.ts';

const { port, isAnswered } = workerData as { port: MessagePort; isAnswered: Int32Array };

loadPatterns().then(() =>
  port.on('message', ({ index, operands }: { index: number; operands: never[] }) => {
    port.postMessage(SLOW_OPERATIONS[index]?.run(...operands));
    Atomics.store(isAnswered, 0, 1);
    Atomics.notify(isAnswered, 0);
  }),
);
