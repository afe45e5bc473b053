// What the machine has, and what this process has used of it.
import fs from 'node:fs';
import { posix } from 'node:path';
import { KB } from '../sizes.ts';

const TMPFS_MAGIC = 0x01021994;
const CGROUPS = '/sys/fs/cgroup';

/** One of the kernel's files, or nothing where it has no such file. */
function kernelFile(path: string): string {
  try {
    return fs.existsSync(path) ? fs.readFileSync(path, 'latin1') : '';
  } catch {
    return '';
  }
}

/** A number from one of Linux's files about this process. */
function processFigure(file: string, pattern: RegExp): number | undefined {
  const found = pattern.exec(kernelFile(`/proc/self/${file}`));
  return found ? Number(found[1]) : undefined;
}

/** How many processors' worth of time one cgroup may use. Version 2 has one file for it, and version 1 has two. */
function quotaOf(folder: string, isVersion2: boolean): number {
  const files = isVersion2 ? ['cpu.max'] : ['cpu.cfs_quota_us', 'cpu.cfs_period_us'];
  const [quota = 0, period = 0] = files.flatMap((name) => kernelFile(`${folder}/${name}`).trim().split(' ')).map(Number);
  return quota > 0 && period > 0 ? quota / period : Infinity;
}

/** The least quota of this process's cgroup and those above it. In a container, its own is often the root. */
function processorQuota(): number {
  let least = Infinity;
  for (const [, controllers = '', path = ''] of kernelFile('/proc/self/cgroup').matchAll(/^\d+:([^:]*):(.*)$/gm)) {
    if (controllers !== '' && !controllers.split(',').includes('cpu')) continue;
    const names = path.split('/').filter(Boolean);
    for (let depth = 0; depth <= names.length; depth++)
      least = Math.min(least, quotaOf(posix.join(CGROUPS, controllers, ...names.slice(0, depth)), controllers === ''));
  }
  return least;
}

let cores: number | undefined;

/** Node 20 counts the machine's cores even where a container may use the time of only one. */
export function coreCount(): number {
  cores ??= Math.min(process.getBuiltinModule('node:os').availableParallelism(), Math.ceil(processorQuota()));
  return cores;
}

/** The memory that a container or a service may use, in bytes. */
export function memoryLimit(): number {
  return process.constrainedMemory() || Infinity;
}

/** Whether the files in a directory are held in memory. */
export function isTmpfs(path: string): boolean {
  try {
    return process.platform === 'linux' && fs.statfsSync(path).type === TMPFS_MAGIC;
  } catch {
    return false;
  }
}

/** Whether the process that started this one ignores SIGHUP, which is the lowest bit of the mask. */
export function parentIgnoresHangups(): boolean {
  return /^SigIgn:\s*[0-9a-f]*[13579bdf]$/m.test(kernelFile(`/proc/${process.ppid}/status`));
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
