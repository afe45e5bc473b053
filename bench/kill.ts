// `npm run bench:kill`: kills an overwrite with SIGKILL at random instants, and checks what each kill leaves.
import assert from 'node:assert/strict';
import { type ChildProcess, spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { fingerprint, isFile, pathsUnder } from './check/files.ts';
import { checkJob } from './check/output.ts';
import { RPART } from './contenders/rpart.ts';
import { Table } from './data/tables.ts';
import { ENVIRONMENT } from './measure.ts';
import { count, directoryOption } from './options.ts';
import { withScratch } from './scratch.ts';

/** The folder whose arrival is the commit point. */
const JOURNAL = '.rpart-commit';
/** Enough to spill under the smallest `--memory`. */
const NEW_ROWS = 1_000_000;
const OLD_ROWS = 2000;

/** Hashes of one version: as rpart reads it, as another tool sees it, and of everything in its directory. */
type Version = { rows: string; visible: string; whole: string };

/** A kill comes this many milliseconds after the start, or after the commit point. */
type Aim = { after: 'start' | 'commit'; delay: number };

/** The dataset that is overwritten, and the folder for its writers' spill files. */
class Site {
  readonly out: string;
  readonly tmp: string;

  constructor(scratch: string) {
    this.out = join(scratch, 'out');
    this.tmp = join(scratch, 'tmp');
    for (const folder of [this.out, this.tmp]) fs.mkdirSync(folder);
  }

  #start(...args: string[]): ChildProcess {
    return spawn(process.execPath, [RPART, ...args, '--quiet'], { env: ENVIRONMENT, stdio: ['ignore', 'pipe', 'inherit'] });
  }

  /** About 100 files in 20 directories, so that the commit has many steps to be hit at. */
  async overwrite(input: Table, aim?: Aim): Promise<{ killed: boolean; total: number; commit: number }> {
    const flags = '--by qty --sort user,amount:desc --max-rows 12000 --memory 128MB --mode overwrite'.split(' ');
    const child = this.#start('partition', input.path, ...flags, '-o', this.out, '--tmp', this.tmp);
    const started = performance.now();
    let committed: number | undefined;
    let timer: NodeJS.Timeout | undefined;
    const reach = (point: Aim['after']): void => {
      if (aim?.after === point) timer = setTimeout(() => child.kill('SIGKILL'), aim.delay);
    };
    const watcher = fs.watch(this.out, (_event, name) => {
      if (name !== JOURNAL || committed !== undefined) return;
      committed = performance.now();
      reach('commit');
    });
    reach('start');
    const [status, signal] = await once(child, 'exit');
    const ended = performance.now();
    clearTimeout(timer);
    watcher.close();
    assert(status === 0 || (aim && signal === 'SIGKILL'), `the overwrite ended with ${status ?? signal}`);
    return { killed: status !== 0, total: ended - started, commit: ended - (committed ?? ended) };
  }

  async rows(): Promise<string> {
    const hash = createHash('sha1');
    const child = this.#start('cat', this.out);
    child.stdout?.on('data', (chunk: Buffer) => hash.update(chunk));
    assert.equal((await once(child, 'close'))[0], 0, 'rpart cannot read the dataset');
    return hash.digest('hex');
  }

  /** Another tool skips hidden folders, unless it is globbing for data files. */
  visible(): Promise<string> {
    const paths = [...pathsUnder(this.out)].filter((path) => isFile(path) && (!path.startsWith('.') || path.endsWith('.csv')));
    return fingerprint(this.out, paths);
  }

  /** Writes a version undisturbed, and checks it against the model. */
  async reference(input: Table): Promise<Version> {
    await this.overwrite(input);
    await checkJob({ kind: 'partition', input, by: 'qty', sorted: true })(this.out);
    return { rows: await this.rows(), visible: await this.visible(), whole: await fingerprint(this.out) };
  }
}

const { kills, dir } = new Command('npm run bench:kill --')
  .option('--kills <n>', 'how many writers to kill', count, 200)
  .addOption(directoryOption)
  .parse()
  .opts<{ kills: number; dir: string }>();

await withScratch(dir, async (scratch, signal) => {
  // The two share most keys, and each has some that the other lacks.
  const [oldTable, newTable] = [new Table(dir, 'other-qty.csv', OLD_ROWS), new Table(dir, 'e.csv', NEW_ROWS)];
  for (const table of [oldTable, newTable]) await table.prepare();
  const site = new Site(scratch);
  const fresh = await site.reference(newTable);
  const old = await site.reference(oldTable);
  const { total, commit } = await site.overwrite(newTable);
  assert(commit > 0, `${JOURNAL} never appeared, so no kill can be aimed at the commit`);
  await site.overwrite(oldTable);
  console.log(`An overwrite takes ${total.toFixed(0)} ms, of which ${commit.toFixed(0)} ms come after the commit point.`);

  const tally = { old: 0, new: 0, unmarked: 0, spills: 0 };
  while (tally.old + tally.new < kills) {
    signal.throwIfAborted();
    const after = (tally.old + tally.new) % 2 === 0 ? 'start' : 'commit';
    const aim: Aim = { after, delay: Math.round(Math.random() * (after === 'start' ? total : commit)) };
    const when = `after a kill ${aim.delay} ms past the ${after}`;
    const { killed } = await site.overwrite(newTable, aim);

    const rows = await site.rows();
    const version = [old, fresh].find((candidate) => candidate.rows === rows);
    assert(version, `rpart reads neither version ${when}`);
    const marked = fs.existsSync(join(site.out, '_SUCCESS'));
    if (marked) assert.equal(await site.visible(), version.visible, `_SUCCESS marks a directory that is not whole ${when}`);
    // A writer that finished before the signal came does not count.
    if (killed) {
      tally[version === old ? 'old' : 'new']++;
      if (!marked) tally.unmarked++;
      if (fs.readdirSync(site.tmp).length > 0) tally.spills++;
    }

    await site.overwrite(oldTable);
    assert.equal(await fingerprint(site.out), old.whole, `the next run leaves something over in the dataset ${when}`);
    assert.deepEqual(fs.readdirSync(site.tmp), [], `the next run leaves spill files ${when}`);
    if (process.stderr.isTTY) process.stderr.write(`${tally.old + tally.new} of ${kills}\r`);
  }
  console.log(`${kills} kills: ${tally.old} left the old version and ${tally.new} the new one, each whole.`);
  console.log(
    `${tally.unmarked} came while _SUCCESS was absent, and ${tally.spills} left spill files. The next run cleared everything.`,
  );
});
