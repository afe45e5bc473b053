// A group's results as one Markdown table: a row for each of rpart's commands, and a column for each peer. It shows no goals.
import type { Measurement } from '../contest.ts';
import { isFinished, MB, ratio } from '../goals.ts';
import type { SavedOutcome } from './saved.ts';
import { briefly, figure, multiple, volumes } from './tables.ts';

const ONE_RUN = '†';
const TEXT_COLUMNS = ['job', 'notes'];
const RELATIVE = 'time, relative';

const isOwn = ({ entry }: Measurement): boolean => entry.role === 'rpart';
const mark = ({ samples }: Measurement): string => (samples.length === 1 ? ONE_RUN : '');

function peerCell(peer: Measurement, own: Measurement): string {
  if (!isFinished(peer)) return briefly(peer);
  if (!isFinished(own) || own.problem) return '';
  const times = ratio(peer, own);
  const cell = multiple(times) + mark(peer);
  if (peer.problem) return `${cell} (${briefly(peer)})`;
  return times < 1 && peer.entry.role === 'peer' ? `**${cell} (rpart is slower)**` : cell;
}

/** A row's cells by the names of their columns. */
function rowsOf({ title, results }: SavedOutcome): Record<string, string>[] {
  const variants = results.filter(isOwn);
  const peers = results.filter((result) => !isOwn(result));
  const [first] = variants;
  return variants.map((own) => {
    const job = own.entry.name === 'rpart' ? `\`${title}\`` : `\`${title}\`: ${own.entry.name}`;
    if (!isFinished(own) || own.problem) return { job, notes: briefly(own) } as Record<string, string>;
    const compared = own !== first && isFinished(first) && !first.problem;
    return {
      job,
      seconds: figure(own.summary.seconds) + mark(own),
      'peak MB': (own.summary.peakBytes / MB).toFixed(0),
      [RELATIVE]: compared ? multiple(ratio(own, first)) : '',
      ...Object.fromEntries(peers.map((peer) => [peer.entry.name, peerCell(peer, own)])),
      notes: volumes(own, peers).join('; '),
    };
  });
}

export function markdownTable(outcomes: SavedOutcome[]): string {
  const rows = outcomes.flatMap(rowsOf);
  const others = outcomes.flatMap(({ results }) => results.filter((result) => !isOwn(result)));
  const peers = [...new Set(others.map(({ entry }) => entry.name))];
  const header = ['job', 'seconds', 'peak MB', RELATIVE, ...peers, 'notes'].filter((name) => rows.some((row) => row[name]));
  const rule = header.map((name) => (TEXT_COLUMNS.includes(name) ? '---' : '---:'));
  const line = (cells: string[]): string => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  const headings = header.map((name) => (peers.includes(name) ? `× as fast as ${name}` : name));
  return [headings, rule, ...rows.map((row) => header.map((name) => row[name] ?? ''))].map(line).join('\n');
}

/** What a reader needs to know about how the table's figures were taken. */
export function tableNotes(outcomes: SavedOutcome[]): string[] {
  const finished = outcomes.flatMap(({ results }) => results).filter(isFinished);
  return [
    finished.some(mark) ? `${ONE_RUN} marks a single run.` : '',
    finished.some(({ checked }) => !checked) ? "Only rpart's output was checked in some of these runs." : '',
  ].filter(Boolean);
}
