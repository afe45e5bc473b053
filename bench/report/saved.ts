// Results as JSON, a file for each group and size, so that contests run at different times can be published together.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import type { Measurement, Outcome } from '../contest.ts';

export interface Machine {
  hardware: string;
  /** Of Node and of the peers that took part, as in `Polars 2.2.0`. */
  versions: string[];
}

export interface SavedOutcome {
  title: string;
  date: string;
  machine: Machine;
  results: Measurement[];
}

function readOutcomes(path: string): SavedOutcome[] {
  return fs.existsSync(path) ? (JSON.parse(fs.readFileSync(path, 'utf8')) as SavedOutcome[]) : [];
}

/** The machine of each outcome in the folder, whatever its group and size. */
export function savedMachines(folder: string): Machine[] {
  const files = fs.readdirSync(folder).filter((name) => name.endsWith('.json'));
  return files.flatMap((name) => readOutcomes(join(folder, name))).map(({ machine }) => machine);
}

export class SavedGroup {
  readonly path: string;
  readonly #titles: string[];

  /** `size` is the option that sizes the group, as in `--scale 1`. `titles` are those of all its contests, in order. */
  constructor(folder: string, group: string, size: string, titles: string[]) {
    this.path = join(folder, `${group}${size.replace(/[- ]+/g, '-')}.json`);
    this.#titles = titles;
  }

  read(): SavedOutcome[] {
    return readOutcomes(this.path);
  }

  /** Replaces the earlier outcome of the same contest, whole, so that a ratio never compares two different runs. */
  add({ title, results }: Outcome, machine: Machine): void {
    const measurements = results.map(({ entry: { name, role }, ...rest }): Measurement => ({ entry: { name, role }, ...rest }));
    const outcomes = [{ title, date: new Date().toISOString(), machine, results: measurements }, ...this.read()];
    const inOrder = this.#titles.flatMap((wanted) => outcomes.find((outcome) => outcome.title === wanted) ?? []);
    fs.mkdirSync(dirname(this.path), { recursive: true });
    fs.writeFileSync(this.path, `${JSON.stringify(inOrder, null, 2)}\n`);
  }
}
