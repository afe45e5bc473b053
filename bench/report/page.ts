// Puts results into the performance page, between `<!-- bench:NAME -->` and `<!-- /bench:NAME -->`.
import fs from 'node:fs';
import os from 'node:os';
import { join } from 'node:path';
import { THREADS } from '../contenders/contender.ts';
import { ROOT } from '../contenders/programs.ts';
import type { Outcome } from '../contest.ts';
import { type Setting, spelled } from '../groups/group.ts';
import { drawChart } from './chart.ts';
import { markdownTable } from './tables.ts';

const PAGE = join(ROOT, 'docs/performance.md');
const CHART = join(ROOT, 'docs/performance.svg');

export function describeMachine({ peers }: Setting): string {
  const hardware = `${os.cpus()[0]?.model.trim()}, ${os.availableParallelism()} cores, ${Math.round(os.totalmem() / 2 ** 30)} GB`;
  const versions = Object.values(peers).map(({ name, version }) => `${name} ${version ?? 'missing'}`);
  return `${hardware}, ${os.type()} ${os.machine()}. Node ${process.versions.node}, ${versions.join(', ')}.`;
}

function replaceSection(name: string, content: string): void {
  const page = fs.readFileSync(PAGE, 'utf8');
  const [open, close] = [`<!-- bench:${name} -->`, `<!-- /bench:${name} -->`];
  const [start, end] = [page.indexOf(open), page.indexOf(close)];
  if (start < 0 || end < start) throw new Error(`${PAGE} needs the lines ${open} and ${close}`);
  fs.writeFileSync(PAGE, `${page.slice(0, start)}${open}\n\n${content}\n\n${page.slice(end)}`);
}

export function publish(group: string, outcomes: Outcome[], setting: Setting): void {
  const size = `${spelled(setting.rows)} rows unless stated`;
  const command = `From \`npm run bench -- ${group} --rows ${setting.rows}\`.`;
  replaceSection('machine', describeMachine(setting));
  replaceSection(group, [command, ...outcomes.map(markdownTable)].join('\n\n'));
  if (group !== 'targets') return;
  const caption = `${size}, ${THREADS} threads. Each panel has its own scale. cat only copies the input.`;
  fs.writeFileSync(CHART, drawChart(outcomes, caption));
  replaceSection('chart', '![Wall time and peak memory of rpart and its peers on eight jobs](performance.svg)');
}
