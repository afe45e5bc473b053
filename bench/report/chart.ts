// Draws a group's results as an SVG: a panel of bars for each job, shortest first.
import type { Measurement } from '../contest.ts';
import { type Finished, isFinished, MB } from '../goals.ts';
import type { SavedOutcome } from './saved.ts';
import { briefly, figure } from './tables.ts';

const MARGIN = 20;
const HEADING_HEIGHT = 64;
const PANEL_WIDTH = 480;
const PANEL_GAP = 22;
const COLUMNS = 2;
const LINE_HEIGHT = 19;
const BAR_HEIGHT = 13;
const NAME_WIDTH = 126;
/** Leaves room for the longest label after the longest bar. */
const BAR_WIDTH = 220;
/** A longer title would run into the next panel. */
const TITLE_CHARACTERS = 64;

/** The chart brings its own background, so it stays readable where the page's theme is not the browser's. */
const STYLE = `
  text { font-size: 12px; font-family: system-ui, 'Segoe UI', Helvetica, Arial, sans-serif; fill: #1f2328 }
  .heading { font-size: 17px; font-weight: bold }
  .title, .own { font-weight: bold }
  .note { fill: #59636e }
  .card { fill: #ffffff; stroke: #d1d9e0 }
  .rpart { fill: #0969da }
  .peer { fill: #8c959f }
  .floor { fill: #d1d9e0 }
  @media (prefers-color-scheme: dark) {
    text { fill: #f0f6fc }
    .note { fill: #9198a1 }
    .card { fill: #0d1117; stroke: #3d444d }
    .rpart { fill: #4493f8 }
    .peer { fill: #768390 }
    .floor { fill: #3d444d }
  }`;

function text(x: number, y: number, style: string, content: string, anchor = 'start'): string {
  const escaped = content.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  return `<text x="${x}" y="${y}" class="${style}" text-anchor="${anchor}">${escaped}</text>`;
}

function bar(result: Finished, y: number, longest: number): string[] {
  const { entry, summary, problem } = result;
  const width = Math.max(1, Math.round((summary.seconds / longest) * BAR_WIDTH));
  const label = `${figure(summary.seconds)} s, ${problem ? briefly(result) : `${(summary.peakBytes / MB).toFixed(0)} MB`}`;
  return [
    `<rect x="${NAME_WIDTH}" y="${y - BAR_HEIGHT + 2}" width="${width}" height="${BAR_HEIGHT}" rx="2" class="${entry.role}"/>`,
    text(NAME_WIDTH + width + 6, y, entry.role === 'rpart' ? 'own' : 'note', label),
  ];
}

function panel({ title, results }: SavedOutcome): string[] {
  const seconds = ({ summary }: Measurement): number => summary?.seconds ?? Number.MAX_VALUE;
  const longest = Math.max(...results.filter(isFinished).map(seconds));
  const lines = results
    .toSorted((a, b) => seconds(a) - seconds(b))
    .flatMap((result, index) => {
      const y = (index + 1) * LINE_HEIGHT + 2;
      const name = text(NAME_WIDTH - 8, y, result.entry.role === 'rpart' ? 'own' : 'name', result.entry.name, 'end');
      return [name, ...(isFinished(result) ? bar(result, y, longest) : [text(NAME_WIDTH, y, 'note', briefly(result))])];
    });
  const shortened = title.length > TITLE_CHARACTERS ? `${title.slice(0, title.lastIndexOf(' --', TITLE_CHARACTERS))} …` : title;
  return [text(0, 0, 'title', shortened), ...lines];
}

export function drawChart(outcomes: SavedOutcome[], caption: string): string {
  const panels: string[] = [];
  let top = MARGIN + HEADING_HEIGHT;
  for (let first = 0; first < outcomes.length; first += COLUMNS) {
    const row = outcomes.slice(first, first + COLUMNS);
    for (const [column, outcome] of row.entries()) {
      panels.push(`<g transform="translate(${MARGIN + column * PANEL_WIDTH} ${top})">`, ...panel(outcome), '</g>');
    }
    top += (1 + Math.max(...row.map(({ results }) => results.length))) * LINE_HEIGHT + PANEL_GAP;
  }
  const [width, height] = [2 * MARGIN + COLUMNS * PANEL_WIDTH, top - PANEL_GAP];
  const heading = 'Wall time, with peak memory beside it: shorter is better';
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">`,
    `<title>${heading}</title>`,
    `<style>${STYLE}\n</style>`,
    `<rect x="0.5" y="0.5" width="${width - 1}" height="${height - 1}" rx="6" class="card"/>`,
    text(MARGIN, MARGIN + 14, 'heading', heading),
    text(MARGIN, MARGIN + 34, 'note', caption),
    ...panels,
    '</svg>\n',
  ].join('\n');
}
