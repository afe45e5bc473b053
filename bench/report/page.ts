// Puts saved results into the performance page, between `<!-- bench:NAME -->` and `<!-- /bench:NAME -->`.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { THREADS } from '../contenders/contender.ts';
import { drawChart } from './chart.ts';
import { markdownTable, tableNotes } from './markdown.ts';
import type { Machine, SavedOutcome } from './saved.ts';

const CHART = 'performance.svg';
/** The chart shows the first of these groups that has results. */
const CHARTED = ['tpch', 'targets'];

export interface Section {
  group: string;
  /** What the group ran on, and the option that says so. */
  data: string;
  size: string;
  outcomes: SavedOutcome[];
}

/** Returns false if the page has no place for it. */
function replaceSection(path: string, name: string, content: string): boolean {
  const page = fs.readFileSync(path, 'utf8');
  const [open, close] = [`<!-- bench:${name} -->`, `<!-- /bench:${name} -->`];
  const [start, end] = [page.indexOf(open), page.indexOf(close)];
  if (start < 0 || end < start) {
    console.log(`${name}: left out, since the page lacks the lines ${open} and ${close}`);
    return false;
  }
  fs.writeFileSync(path, `${page.slice(0, start)}${open}\n\n${content}\n\n${page.slice(end)}`);
  console.log(`${name}: published`);
  return true;
}

function describeMachines(machines: Machine[]): string {
  const hardware = new Set(machines.map((machine) => machine.hardware));
  const versions = new Set(machines.flatMap((machine) => machine.versions));
  return `${[...hardware].join('; ')}. ${[...versions].join(', ')}.`;
}

/** `machines` also covers the sections that were published before. */
export function publish(path: string, sections: Section[], machines: Machine[]): void {
  const published = sections.filter(({ group, data, size, outcomes }) => {
    const caption = [`${data}, from \`npm run bench -- ${group} ${size}\`.`, ...tableNotes(outcomes)].join(' ');
    return replaceSection(path, group, `${markdownTable(outcomes)}\n\n${caption}`);
  });
  if (published.length === 0) return;
  replaceSection(path, 'machine', describeMachines(machines));

  const [charted] = CHARTED.flatMap((name) => published.filter(({ group }) => group === name));
  if (charted && replaceSection(path, 'chart', `![Wall time and peak memory of rpart and its peers](${CHART})`)) {
    const caption = `${charted.data}, ${THREADS} threads. Each panel has its own scale.`;
    fs.writeFileSync(join(dirname(path), CHART), drawChart(charted.outcomes, caption));
  }
}
