// Under `ulimit -v`, WebAssembly cannot reserve the 10 GB of addresses that spare it bounds checks. Only a flag
// at start-up makes Node do without them, so the command starts itself again with that flag.
import { descriptorOf } from '../lib/system/channels.ts';
import { addressLimit } from '../lib/system/machine.ts';
import { SIGNALS } from './exit.ts';

const FLAG = '--disable-wasm-trap-handler';

/** If the first process is killed outright, the second must not write on unseen. Their channel then closes. */
function followParent(): void {
  const stop = (): unknown => process.kill(process.pid, 'SIGTERM');
  if (process.connected === false) stop();
  process.once('disconnect', stop).channel?.unref();
}

/** The standard three, and those that the arguments name: `<(command)` is a descriptor that the shell opened. */
function descriptors(): (number | 'ignore')[] {
  const named = process.argv.flatMap((argument) => descriptorOf(argument.replace(/^(--[\w-]+=|-o)/, '')) ?? []);
  return Array.from({ length: Math.max(2, ...named) + 1 }, (_, fd) => (fd <= 2 || named.includes(fd) ? fd : 'ignore'));
}

/** Returns false if this process is to do the work. */
export function relaunchIfNeeded(): boolean {
  if (addressLimit() === undefined) return false;
  if (process.execArgv.includes(FLAG)) {
    followParent();
    return false;
  }
  // Each of glibc's arenas would reserve 64 MB.
  const env = { ...process.env, MALLOC_ARENA_MAX: '1' };
  const child = process
    .getBuiltinModule('node:child_process')
    .spawn(process.execPath, [...process.execArgv, FLAG, ...process.argv.slice(1)], { stdio: [...descriptors(), 'ipc'], env });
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
