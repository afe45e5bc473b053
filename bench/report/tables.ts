// Results as tables, for the terminal and for Markdown.
import type { Outcome, Result } from '../contest.ts';
import { isFinished, judge, MB, ratio } from '../goals.ts';

const HEADER = ['', 'seconds', 'range', 'ratio', 'peak MB', 'notes'];
const isNumeric = (column: number): boolean => column > 0 && column < HEADER.length - 1;

/** Three significant digits, which is as many as repeat. */
export function figure(value: number): string {
  return value.toFixed(value < 0.9995 ? 3 : value < 9.995 ? 2 : value < 99.95 ? 1 : 0);
}

function notes(result: Result, baseline: Result): string {
  const compared =
    result.entry.role === 'peer' && !result.problem && !baseline.problem && isFinished(result) && isFinished(baseline);
  const verdicts = judge(result, baseline).map(({ text, state }) => `${text}: ${state === 'missed' ? 'MISSED' : state}`);
  const wins = compared && ratio(result, baseline) < 1;
  return [wins && 'FASTER THAN RPART', ...verdicts, result.problem, ...result.flaws].filter(Boolean).join('; ');
}

function cells(result: Result, baseline: Result): string[] {
  if (!isFinished(result)) return [result.entry.name, '', '', '', '', notes(result, baseline)];
  const times = result.samples.map(({ seconds }) => seconds);
  return [
    result.entry.name,
    figure(result.summary.seconds),
    times.length > 1 ? `${figure(Math.min(...times))}–${figure(Math.max(...times))}` : 'one run',
    result !== baseline && isFinished(baseline) ? `${ratio(result, baseline).toFixed(2)}×` : '',
    (result.summary.peakBytes / MB).toFixed(0),
    notes(result, baseline),
  ];
}

function rowsOf({ results }: Outcome): string[][] {
  return results.map((result) => cells(result, results[0] as Result));
}

export function textTable(outcome: Outcome): string {
  const rows = [HEADER, ...rowsOf(outcome)];
  const widths = HEADER.map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  const pad = (cell: string, column: number): string => cell[isNumeric(column) ? 'padStart' : 'padEnd'](widths[column] ?? 0);
  return rows.map((row) => `  ${row.map(pad).join('  ')}`.trimEnd()).join('\n');
}

export function markdownTable(outcome: Outcome): string {
  const rule = HEADER.map((_, column) => (isNumeric(column) ? '---:' : '---'));
  const line = (row: string[]): string => `| ${row.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`;
  return [`\`${outcome.title}\``, '', ...[HEADER, rule, ...rowsOf(outcome)].map(line)].join('\n');
}
