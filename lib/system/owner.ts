// Folders that belong to a running process, and are anyone's to clear once it is gone. The owner is in
// the folder's name, so a folder is never seen without one: `<prefix><boot>-<space>-<pid>-<start>-<random>`.
//
//   same boot and process-id space   the process must exist, be no zombie, and have started when the name says
//   same boot, another container     its socket in the folder must answer
//   same machine, on Windows         its named pipe must exist
//   anything else                    the owner must have touched the folder within the lease
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { errorCode } from '../errors.ts';
import { entriesOf, IS_WINDOWS, removeTree } from './files.ts';
import { removalDeadline, removeTreeLater } from './late-removal.ts';

const HEARTBEAT_MS = 10_000;
/** Long enough for a busy owner and for clocks that differ a little. */
const LEASE_MS = 120_000;
/** The number of Linux's first process-id namespace, which no container has. */
const HOST_SPACE = 'pid:[4026531836]';
const NAME = /^([0-9a-z]+)-([0-9a-z]+)-(\d+)-([0-9a-z]+)-[0-9a-z]+$/;

/** Folders that this process is done with and could not remove. A host that lives on must not lock itself out. */
const abandoned = new Set<string>();

function attempt<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch {
    return undefined;
  }
}

function digest(text: string): string {
  return [...text]
    .reduce((hash, character) => Math.imul(hash ^ character.charCodeAt(0), 16777619) >>> 0, 2166136261)
    .toString(36);
}

/** Identifies one run of a process id. Returns 'dead' for a zombie, and undefined where the system won't say. */
function startOf(pid: number): string | undefined {
  if (process.platform === 'linux') {
    const stat = attempt(() => fs.readFileSync(`/proc/${pid === process.pid ? 'self' : pid}/stat`, 'latin1'));
    const fields = stat?.slice(stat.lastIndexOf(')') + 2).split(' ');
    return fields && (/[ZX]/.test(fields[0] ?? '') ? 'dead' : digest(fields[19] ?? ''));
  }
  if (IS_WINDOWS) return undefined;
  const { execFileSync } = process.getBuiltinModule('node:child_process');
  const options = { encoding: 'utf8', stdio: 'pipe', env: { TZ: 'UTC' } } as const;
  const line = attempt(() => execFileSync('/bin/ps', ['-o', 'stat=', '-o', 'lstart=', '-p', String(pid)], options).trim());
  return line && (line.startsWith('Z') ? 'dead' : digest(line.replace(/^\S+\s+/, '')));
}

let self: { boot: string; space: string; start: string; contained: boolean } | undefined;

function thisProcess(): NonNullable<typeof self> {
  if (self) return self;
  const boot = attempt(() => fs.readFileSync('/proc/sys/kernel/random/boot_id', 'latin1'));
  const space = attempt(() => fs.readlinkSync('/proc/self/ns/pid')) ?? HOST_SPACE;
  self = {
    boot: digest(boot ?? process.getBuiltinModule('node:os').hostname()),
    space: digest(space),
    start: startOf(process.pid) ?? '0',
    contained: space !== HOST_SPACE,
  };
  return self;
}

function isRunning(pid: number, start: string): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (errorCode(error) !== 'EPERM') return false;
  }
  return (startOf(pid) ?? start) === start;
}

/** A socket's path may have 107 bytes, so it is reached through its folder's descriptor. */
function socketIn(folder: number): string {
  return `/proc/self/fd/${folder}/alive`;
}

/** Windows reuses process ids quickly, and Node cannot ask when one started. A named pipe ends with its process. */
function pipeOf(path: string): string {
  return `\\\\.\\pipe\\${basename(path)}`;
}

/** Whether anything listens at an address. Undefined if connecting fails with another code than `deadCode`. */
function isListening(address: string, deadCode: string): Promise<boolean | undefined> {
  const socket = process.getBuiltinModule('node:net').connect(address);
  return new Promise<boolean | undefined>((resolve) => {
    socket.on('connect', () => resolve(true));
    socket.on('error', (error) => resolve(errorCode(error) === deadCode ? false : undefined));
  }).finally(() => socket.destroy());
}

/** Returns what stops the listening. Where it cannot start, as on a file system with no sockets, the lease stands in. */
function listen(address: string): () => void {
  const server = process.getBuiltinModule('node:net').createServer((socket) => socket.destroy());
  server.on('error', () => {});
  server.listen({ path: address, exclusive: true }).unref();
  return () => server.close();
}

/** Whether the folder's socket answers, or undefined if it has none. */
async function answers(path: string): Promise<boolean | undefined> {
  const folder = attempt(() => fs.openSync(path, 'r'));
  if (folder === undefined) return undefined;
  return isListening(socketIn(folder), 'ECONNREFUSED').finally(() => fs.closeSync(folder));
}

/** For an owner on this machine since its last boot. Undefined if only the lease can tell. */
async function isAliveHere(path: string, space: string | undefined, pid: number, start: string): Promise<boolean | undefined> {
  if (IS_WINDOWS) return isListening(pipeOf(path), 'ENOENT');
  return space === thisProcess().space ? isRunning(pid, start) : answers(path);
}

export interface Owned {
  path: string;
  pid: number;
  alive: boolean;
}

/** The owned folders with this prefix. */
export async function ownedFolders(parent: string, prefix: string): Promise<Owned[]> {
  const found: Owned[] = [];
  for (const entry of entriesOf(parent)) {
    if (!entry.name.startsWith(prefix) || !entry.isDirectory()) continue;
    const [, boot, space, pid, start = ''] = NAME.exec(entry.name.slice(prefix.length)) ?? [];
    if (boot === undefined) continue;
    const path = join(parent, entry.name);
    let alive: boolean | undefined;
    if (abandoned.has(entry.name)) alive = false;
    else if (boot === thisProcess().boot) alive = await isAliveHere(path, space, Number(pid), start);
    alive ??= Date.now() - (attempt(() => fs.statSync(path).mtimeMs) ?? 0) < LEASE_MS;
    found.push({ path, pid: Number(pid), alive });
  }
  return found;
}

/** Clears this user's folders whose owners are gone. It is housekeeping, so it never fails. */
export async function sweep(parent: string, prefix: string): Promise<void> {
  for (const { path, alive } of await ownedFolders(parent, prefix).catch(() => [])) {
    attempt(() => !alive && fs.lstatSync(path).uid === (process.getuid?.() ?? 0) && removeTree(path));
  }
}

export class OwnedFolder {
  readonly path: string;
  readonly #heartbeat: NodeJS.Timeout;
  #stopListening = (): void => {};

  constructor(parent: string, prefix: string, mode = 0o777) {
    const { boot, space, start, contained } = thisProcess();
    const random = Math.floor(Math.random() * 2 ** 40).toString(36);
    this.path = join(parent, `${prefix}${boot}-${space}-${process.pid}-${start}-${random}`);
    // The folder must never be seen without its pipe.
    if (IS_WINDOWS) this.#stopListening = listen(pipeOf(this.path));
    try {
      fs.mkdirSync(this.path, mode);
    } catch (error) {
      this.#stopListening();
      throw error;
    }
    this.#heartbeat = setInterval(() => attempt(() => fs.utimesSync(this.path, new Date(), new Date())), HEARTBEAT_MS).unref();
    if (contained) attempt(() => this.#listen());
  }

  #listen(): void {
    const folder = fs.openSync(this.path, 'r');
    const close = listen(socketIn(folder));
    attempt(() => fs.chmodSync(socketIn(folder), 0o600));
    this.#stopListening = () => {
      close();
      fs.closeSync(folder);
      this.#stopListening = () => {};
    };
  }

  remove(): void {
    clearInterval(this.#heartbeat);
    this.#stopListening();
    abandoned.add(basename(this.path));
    if (!removeTree(this.path, removalDeadline())) removeTreeLater(this.path);
    abandoned.delete(basename(this.path));
  }
}
