// What the machine has, and what this process has used of it.
import fs from 'node:fs';
import { KB } from '../sizes.ts';

export function coreCount(): number {
  return process.getBuiltinModule('node:os').availableParallelism();
}

/** A number from one of Linux's files about this process. */
function processFigure(file: string, pattern: RegExp): number | undefined {
  try {
    const found = pattern.exec(fs.readFileSync(`/proc/self/${file}`, 'latin1'));
    return found ? Number(found[1]) : undefined;
  } catch {
    return undefined;
  }
}

/** The most resident memory so far. On Linux `maxRSS` starts from that of the parent process, so it comes second. */
export function peakMemory(): number {
  return (processFigure('status', /^VmHWM:\s*(\d+)/m) ?? process.resourceUsage().maxRSS) * KB;
}

/** The limit that `ulimit -v` sets, in bytes. */
export function addressLimit(): number | undefined {
  return processFigure('limits', /^Max address space +(\d+)/m);
}

/** The limit that `ulimit -n` sets. */
export function openFileLimit(): number {
  return processFigure('limits', /^Max open files +(\d+)/m) ?? Infinity;
}

/** How many addresses a heap may reserve, leaving as many again for the rest of the process. */
export function addressRoom(): number {
  const limit = addressLimit();
  return limit === undefined ? Infinity : (limit - (processFigure('status', /^VmSize:\s*(\d+)/m) ?? 0) * KB) / 2;
}
