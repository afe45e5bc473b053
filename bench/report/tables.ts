// Results as a table for the terminal, with each goal met or missed.
import type { Measurement, Outcome, Result } from '../contest.ts';
import { isFinished, judge, MB, ratio, sizeRatio, spillRatio } from '../goals.ts';

const HEADER = ['', 'seconds', 'range', 'ratio', 'peak MB', 'notes'];
const isNumeric = (column: number): boolean => column > 0 && column < HEADER.length - 1;

/** Three significant digits, which is as many as repeat. */
export function figure(value: number): string {
  const decimals = [99.95, 9.995, 0.9995].filter((limit) => value < limit).length;
  return value.toFixed(decimals);
}

export const multiple = (times: number): string => `${times.toFixed(times < 9.995 ? 2 : 1)}×`;

/** A problem without its details. */
export const briefly = ({ problem = '' }: Measurement): string => problem.split(':')[0] as string;

/** What rpart spilled and how large its output is, where those were measured. */
export function volumes(own: Measurement, others: Measurement[]): string[] {
  if (own.entry.role !== 'rpart') return [];
  const [spilled, size] = [spillRatio(own), sizeRatio(own, others)];
  return [spilled ? `spills ${multiple(spilled)} its input` : '', size ? `${multiple(size)} the size` : ''].filter(Boolean);
}

function notes(result: Result, results: Result[]): string {
  const baseline = results[0] as Result;
  const compared =
    result.entry.role === 'peer' && !result.problem && !baseline.problem && isFinished(result) && isFinished(baseline);
  const verdicts = judge(result, results).map(({ text, state }) => `${text}: ${state === 'missed' ? 'MISSED' : state}`);
  const wins = compared && ratio(result, baseline) < 1;
  const facts = [...volumes(result, results.slice(1)), result.problem, ...result.flaws];
  const unchecked = isFinished(result) && !result.checked;
  return [wins && 'FASTER THAN RPART', ...verdicts, ...facts, unchecked && 'not checked'].filter(Boolean).join('; ');
}

function cells(result: Result, results: Result[]): string[] {
  const [baseline] = results;
  if (!isFinished(result)) return [result.entry.name, '', '', '', '', notes(result, results)];
  const times = result.samples.map(({ seconds }) => seconds);
  return [
    result.entry.name,
    figure(result.summary.seconds),
    times.length > 1 ? `${figure(Math.min(...times))}–${figure(Math.max(...times))}` : 'one run',
    result !== baseline && isFinished(baseline) ? `${ratio(result, baseline).toFixed(2)}×` : '',
    (result.summary.peakBytes / MB).toFixed(0),
    notes(result, results),
  ];
}

export function textTable({ results }: Outcome): string {
  const rows = [HEADER, ...results.map((result) => cells(result, results))];
  const widths = HEADER.map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  const pad = (cell: string, column: number): string => cell[isNumeric(column) ? 'padStart' : 'padEnd'](widths[column] ?? 0);
  return rows.map((row) => `  ${row.map(pad).join('  ')}`.trimEnd()).join('\n');
}
