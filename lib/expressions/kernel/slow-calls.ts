// Matching a large pattern against a large cell can take minutes, and no signal is heard during a call. Such a call runs in a
// worker, while the scan pauses and tries its row again until the answer has come.
import { createHash } from 'node:crypto';
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import type { Operation } from '../operations/operation.ts';
import { SLOW_OPERATIONS } from '../operations/slow.ts';
import type { Value } from '../values/value.ts';

/** How long one try waits for the worker. */
const WAIT_MS = 50;

/** A call, and its result once the worker has given that. */
interface SlowCall {
  /** A hash of its operands. */
  identity: string;
  result?: Value;
}

export class SlowCalls {
  readonly #port: MessagePort;
  /** The worker sets this to 1 when it has posted a result. */
  readonly #isAnswered = new Int32Array(new SharedArrayBuffer(4));
  /** The last call of each instruction. A row that is tried again makes its earlier calls again too. */
  readonly #calls = new Map<number, SlowCall>();
  #running: SlowCall | undefined;
  #worker: Promise<Worker | undefined>;
  #hasFailed = false;

  constructor() {
    const { port1, port2 } = new MessageChannel();
    this.#port = port1;
    this.#worker = this.#start(port2).catch(() => this.#fail());
  }

  async #start(port: MessagePort): Promise<Worker> {
    const { default: source } = await import('pattern-worker.source');
    const workerData = { port, isAnswered: this.#isAnswered };
    // With streams of its own, a worker leaves the process's standard output and error as they are.
    const options = { eval: true, execArgv: [], env: {}, stdout: true, stderr: true, workerData, transferList: [port] };
    return new Worker(source, options).on('error', () => this.#fail());
  }

  #fail(): undefined {
    this.#hasFailed = true;
  }

  /** Where no worker can run, the caller must make its calls itself. */
  get isUsable(): boolean {
    return !this.#hasFailed;
  }

  /** The result of an instruction's call, or undefined if it must be asked for again after the event loop has had a turn. */
  resultOf(instruction: number, operation: Operation, operands: readonly Value[]): Value | undefined {
    const hash = createHash('sha256');
    for (const text of operands.map(String)) hash.update(`${text.length}:`).update(text);
    const identity = hash.digest('base64');
    if (!this.#running && this.#calls.get(instruction)?.identity !== identity) {
      this.#running = { identity };
      this.#calls.set(instruction, this.#running);
      this.#port.postMessage({ index: SLOW_OPERATIONS.indexOf(operation), operands });
    }
    if (this.#running && Atomics.wait(this.#isAnswered, 0, 0, WAIT_MS) !== 'timed-out') {
      Atomics.store(this.#isAnswered, 0, 0);
      this.#running.result = receiveMessageOnPort(this.#port)?.message;
      this.#running = undefined;
    }
    const call = this.#calls.get(instruction);
    return call?.identity === identity ? call.result : undefined;
  }

  close(): void {
    this.#port.close();
    this.#worker.then((worker) => worker?.terminate());
  }
}
