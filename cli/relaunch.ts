// Under `ulimit -v`, WebAssembly cannot reserve the 10 GB of addresses that spare it bounds checks. Only a flag
// at start-up makes Node do without them, so the command starts itself again with that flag.
import { addressLimit } from '../lib/system/machine.ts';
import { SIGNALS } from './exit.ts';

const FLAG = '--disable-wasm-trap-handler';
const PARENT_CHECK_MS = 100;

/** Returns false if this process is to do the work. */
export function relaunchIfNeeded(): boolean {
  if (addressLimit() === undefined) return false;
  if (process.execArgv.includes(FLAG)) {
    // If the first process is killed outright, this one must not write on unseen.
    const parent = process.ppid;
    if (process.env.RPART_RELAUNCHED)
      setInterval(() => process.ppid !== parent && process.kill(process.pid, 'SIGTERM'), PARENT_CHECK_MS).unref();
    return false;
  }
  // Each of glibc's arenas would reserve 64 MB.
  const env = { ...process.env, MALLOC_ARENA_MAX: '1', RPART_RELAUNCHED: '1' };
  // Inputs such as `<(command)` are descriptors that the shell opened.
  const passed = process.argv
    .flatMap((argument) => /^(?:--[\w-]+=)?\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(argument)?.[1] ?? [])
    .map(Number);
  const stdio = Array.from({ length: Math.max(2, ...passed) + 1 }, (_, fd) => (fd <= 2 || passed.includes(fd) ? fd : 'ignore'));
  const child = process
    .getBuiltinModule('node:child_process')
    .spawn(process.execPath, [...process.execArgv, FLAG, ...process.argv.slice(1)], { stdio, env });
  for (const signal of Object.keys(SIGNALS) as NodeJS.Signals[]) process.on(signal, () => child.kill(signal));
  child.on('error', (error) => {
    process.stderr.write(`rpart: cannot start Node again with ${FLAG}: ${error.message}\n`);
    process.exit(3);
  });
  child.on('exit', (status, signal) =>
    process.exit(status ?? 128 + process.getBuiltinModule('node:os').constants.signals[signal ?? 'SIGKILL']),
  );
  return true;
}
