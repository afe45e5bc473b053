// The processes that a child has started in its turn.
import fs from 'node:fs';
import { join } from 'node:path';
import { IS_WINDOWS, ignoring } from './files.ts';

/** Each process id with its parent's. Empty where the system won't say. */
function parentage(): [number, number][] {
  try {
    if (process.platform !== 'linux') {
      const { execFileSync } = process.getBuiltinModule('node:child_process');
      const table = execFileSync('/bin/ps', ['-A', '-o', 'pid=', '-o', 'ppid='], { encoding: 'utf8', stdio: 'pipe' });
      return [...table.matchAll(/(\d+) +(\d+)/g)].map(([, pid, parent]) => [Number(pid), Number(parent)]);
    }
    return fs
      .readdirSync('/proc')
      .filter((name) => /^\d+$/.test(name))
      .map((pid) => [Number(pid), parentOnLinux(pid)]);
  } catch {
    return [];
  }
}

function parentOnLinux(pid: string): number {
  try {
    return Number(/^PPid:\s*(\d+)/m.exec(fs.readFileSync(`/proc/${pid}/status`, 'latin1'))?.[1]);
  } catch {
    return 0;
  }
}

/** Windows has no signals to send, so the processes are ended outright. */
function killTree(pid: number): void {
  const taskkill = join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', 'taskkill.exe');
  const { status } = process
    .getBuiltinModule('node:child_process')
    .spawnSync(taskkill, ['/pid', String(pid), '/t', '/f'], { stdio: 'ignore' });
  if (status !== 0) ignoring(['ESRCH', 'EPERM'], () => process.kill(pid));
}

/**
 * Signals a process and all that descend from it. A process group would do that too, but Node makes one only along
 * with a session, which takes the terminal away.
 */
export function killFamily(pid: number, signal: NodeJS.Signals): void {
  if (IS_WINDOWS) killTree(pid);
  else signalFamily(pid, signal);
}

function signalFamily(pid: number, signal: NodeJS.Signals): void {
  const all = parentage();
  const family = new Set([pid]);
  for (const member of family) for (const [child, parent] of all) if (parent === member) family.add(child);
  for (const member of family) {
    try {
      process.kill(member, signal);
    } catch {
      // It is gone already, or belongs to another user.
    }
  }
}
