// The peers that are Unix commands.
import { EVENT_COLUMNS } from '../data/events.ts';
import type { Job } from '../job.ts';
import { type Command, OUT, outputOf } from '../measure.ts';
import { type Peer, RESULT, THREADS, UNSUPPORTED, versionFrom } from './contender.ts';

function millerVerbs(job: Job): string[] | undefined {
  switch (job.kind) {
    case 'partition':
      return ['split', '-g', job.by, '--prefix', `${OUT}/part`];
    case 'sort':
      return ['sort', '-f', job.by];
    case 'aggregate':
      return `stats1 -a count,sum -f amount -g ${job.by} then rename amount_count,count then sort -f ${job.by}`.split(' ');
    case 'join':
      return ['join', '-j', job.by, '-f', job.right.path];
    default:
      return undefined;
  }
}

export function miller(): Peer {
  const command = (job: Job): Command | string => {
    const verbs = millerVerbs(job);
    if (!verbs) return UNSUPPORTED;
    const format = job.input.name === 'e.ndjson' ? '--jsonl' : '--csv';
    return {
      argv: ['mlr', format, '--no-auto-flatten', '--no-auto-unflatten', ...verbs, job.input.path],
      env: { GOMAXPROCS: String(THREADS) },
      stdout: job.kind === 'partition' ? undefined : RESULT,
    };
  };
  return { name: 'Miller', version: versionFrom('mlr', '--version'), command };
}

export function xan(): Peer {
  const env = { RAYON_NUM_THREADS: String(THREADS) };
  const command = (job: Job): Command | string => {
    const { path, name } = job.input;
    if (name === 'e.ndjson') return 'cannot write NDJSON parts';
    switch (job.kind) {
      case 'partition':
        return { argv: ['xan', 'partition', '--case-sensitive', '--out-dir', OUT, job.by, path] };
      case 'sort':
        return { argv: ['xan', 'sort', '--parallel', '--select', job.by, path], env, stdout: RESULT };
      case 'aggregate': {
        const group = `xan groupby --threads ${THREADS} ${job.by} 'count() as count, sum(amount) as amount_sum' "$0"`;
        return { argv: ['sh', '-c', `${group} | xan sort --parallel --select ${job.by}`, path], env, stdout: RESULT };
      }
      case 'join':
        // It holds its first file in memory.
        return { argv: ['xan', 'join', job.by, job.right.path, path], stdout: RESULT };
      default:
        return UNSUPPORTED;
    }
  };
  return { name: 'xan', version: versionFrom('xan', '--version'), command };
}

export function gnuSort(): Peer {
  const program = ['sort', 'gsort'].find((name) => outputOf(name, '--version')?.includes('GNU'));
  const command = (job: Job): Command | string => {
    if (job.kind !== 'sort') return UNSUPPORTED;
    const field = EVENT_COLUMNS.indexOf(job.by) + 1;
    const sort = `${program} -s -t, -k${field},${field} -S 256M --parallel ${THREADS}`;
    const script = `exec < "$0"; read -r header; echo "$header"; exec ${sort}`;
    return { argv: ['sh', '-c', script, job.input.path], env: { LC_ALL: 'C' }, stdout: RESULT };
  };
  return { name: 'GNU sort', version: program && versionFrom(program, '--version'), command };
}
