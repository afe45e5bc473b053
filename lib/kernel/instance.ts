// Starts the kernel on a memory, in whichever thread.

import { appendFiles } from './append.ts';
import { printDecimal } from './decimals.ts';
import type { Host, Kernel } from './exports/index.ts';
import { appendToRun, loadFromRun } from './run-files.ts';
import { validLength, wholeLength } from './utf8.ts';

interface AnyThread {
  printDecimal(decimal: number, isMean: number, to: number): number;
  validEnd(at: number, end: number): number;
  appendToRun(run: number, at: number, size: number): boolean;
  loadFromRun(run: number, size: number): boolean;
}

/** Starts the kernel or an extension. Either may import any function of `assembly/host.ts`. */
export function instantiateModule(module: WebAssembly.Module, memory: WebAssembly.Memory, host: Host): WebAssembly.Exports {
  const calls: Required<Host> & AnyThread = {
    normalise: (what, step, text, size) => host.normalise?.(what, step, text, size) ?? 0,
    compareCursors: (a, b) => host.compareCursors?.(a, b) ?? 0,
    printDecimal: (decimal, isMean, to) => printDecimal(memory.buffer, decimal, isMean !== 0, to),
    validEnd(at, end) {
      const text = Buffer.from(memory.buffer, at, end - at);
      const whole = wholeLength(text);
      const valid = validLength(text.subarray(0, whole));
      return valid === whole ? end : at + valid;
    },
    appendToRun: (run, at, size) => appendToRun(memory, run, at, size),
    loadFromRun: (run, size) => loadFromRun(memory, run, size),
  };
  return new WebAssembly.Instance(module, { env: { memory }, host: { ...calls } }).exports;
}

export function instantiate(module: WebAssembly.Module, memory: WebAssembly.Memory, host: Host): Kernel {
  const exports = instantiateModule(module, memory, host);
  const kernel: Kernel = { ...(exports as unknown as Kernel), appendFiles: (task) => appendFiles(kernel, memory, task) };
  return kernel;
}
