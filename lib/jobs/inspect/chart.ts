// Draws how a dataset's rows are spread over its partitions, in a screenful however many there are.
import { counted, printable } from '../../errors.ts';
import { graphemesOf, measureFor, padToWidth, type WidthOf } from '../../formats/table/width.ts';
import { clamp, formatSize } from '../../sizes.ts';
import type { PartitionSize } from './findings.ts';

/** Up to this many partitions get a bar each. Beyond it, the largest do, above a histogram of them all. */
const ALL = 50;
const LARGEST = 12;
const BAR = 30;
const SHORTEST_BAR = 8;
const LABEL = 32;
const WIDTH = 80;
const GAP = '  ';

function digits(count: number): string {
  return counted(count, '').replace(/ s?$/, '');
}

/** Cuts out the middle, since names that are long mostly differ at their ends. */
function shortened(label: string, widthOf: WidthOf): string {
  if (widthOf(label) <= LABEL) return label;
  const characters = graphemesOf(label);
  for (let kept = LABEL; ; kept--) {
    const short = `${characters.slice(0, kept / 3).join('')}...${characters.slice((-2 * kept) / 3).join('')}`;
    if (widthOf(short) <= LABEL) return short;
  }
}

/** A line for each bar. The bars give way to long labels and numbers, so that a line fits `WIDTH`. */
async function bars(lines: { label: string; value: number; notes: string[] }[]): Promise<string[]> {
  const most = Math.max(1, ...lines.map(({ value }) => value));
  const widthOf = await measureFor(lines.map(({ label }) => printable(label)));
  const cells = lines.map(({ label, notes }) => [shortened(printable(label), widthOf), ...notes]);
  const widths = cells[0]?.map((_, column) => Math.max(...cells.map((row) => widthOf(row[column] ?? '')))) ?? [];
  const longest = clamp(
    widths.reduce((room, width) => room - width - GAP.length, WIDTH - GAP.length),
    SHORTEST_BAR,
    BAR,
  );
  return lines.map(({ value }, index) => {
    const [label = '', ...notes] = cells[index] ?? [];
    const bar = '█'.repeat(Math.round((value / most) * longest)) || (value > 0 ? '▏' : '');
    const figures = notes.map((note, column) => note.padStart(widths[column + 1] ?? 0));
    return GAP + [padToWidth(label, widths[0] ?? 0, widthOf), bar.padEnd(longest), ...figures].join(GAP);
  });
}

/** Counts partitions by their rows, in steps that double, or grow faster where that would take too many lines. */
function histogram(sorted: Float64Array): Promise<string[]> {
  const base = (sorted.at(-1) ?? 0) / Math.max(sorted[0] ?? 0, 1) > 2 ** 12 ? 10 : 2;
  const steps: { label: string; value: number }[] = [];
  let limit = 1;
  for (const rows of sorted) {
    if (rows >= limit || steps.length === 0) {
      while (rows >= limit) limit *= base;
      const least = Math.floor(limit / base);
      steps.push({
        label: least === limit - 1 ? counted(least, 'row') : `${digits(least)} to ${counted(limit - 1, 'row')}`,
        value: 0,
      });
    }
    (steps.at(-1) as { value: number }).value++;
  }
  return bars(steps.map((step) => ({ ...step, notes: [counted(step.value, 'partition')] })));
}

/** `partitions` is gone through once. */
export async function chart(
  partitions: Iterable<PartitionSize>,
  totals: { partitions: number; rows: number },
): Promise<string[]> {
  const sorted = new Float64Array(totals.partitions);
  const isFew = totals.partitions <= ALL;
  let shown: PartitionSize[] = [];
  for (const partition of partitions) {
    sorted[partition.partition] = partition.rows;
    if (isFew) shown.push(partition);
    else if (partition.rows > (shown[LARGEST - 1]?.rows ?? -1))
      shown = [...shown, partition].sort((a, b) => b.rows - a.rows).slice(0, LARGEST);
  }
  if (totals.rows === 0) return [];
  sorted.sort();
  const largest = sorted.at(-1) ?? 0;
  const share = (rows: number): string => `${((100 * rows) / totals.rows).toFixed(1)}%`;
  const spread = `smallest ${digits(sorted[0] ?? 0)}, median ${digits(sorted[sorted.length >> 1] ?? 0)}, largest ${counted(largest, 'row')}`;
  const skew = `skew: the largest partition has ${((largest * totals.partitions) / totals.rows).toFixed(1)} times the mean`;
  const drawn = await bars(
    shown.map(({ name, rows, bytes }) => ({
      label: name,
      value: rows,
      notes: [counted(rows, 'row'), formatSize(bytes), share(rows)],
    })),
  );
  return isFew
    ? [skew, spread, '', ...drawn]
    : [skew, spread, '', `the ${LARGEST} largest:`, ...drawn, '', 'all, by size:', ...(await histogram(sorted))];
}
