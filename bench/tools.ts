// The programs that make inputs and check outputs, and how to install whatever is missing.
import { join } from 'node:path';
import { versionFrom } from './contenders/contender.ts';
import type { Peers } from './contenders/peers.ts';
import { outputOf } from './measure.ts';

export interface Tool {
  name: string;
  /** What to run. Undefined if the tool is not installed. */
  program: string | undefined;
  version: string | undefined;
}

export type Tools = ReturnType<typeof findTools>;

const fromPip = (name: string): string => `pip install ${name}, and name that Python with --python`;
const FROM_NPM = 'npm ci --prefix bench';

const INSTALL: Record<string, string> = {
  'DuckDB (npm)': FROM_NPM,
  'uDSV script': FROM_NPM,
  'DuckDB (pip)': fromPip('duckdb'),
  Polars: fromPip('polars'),
  ClickHouse: fromPip('chdb'),
  Spark: `${fromPip('pyspark')}; it also needs Java 17`,
  'tpchgen-cli': fromPip('tpchgen-cli'),
  xan: 'cargo install xan --locked',
  Miller: 'install the package "miller"',
  'GNU sort': 'install the package "coreutils"',
};

export function howToInstall(name: string): string {
  return INSTALL[name] ?? `install the package "${name}"`;
}

/** Looks in `folders`, and then on the PATH. */
function find(name: string, ...folders: string[]): Tool {
  for (const program of [...folders.map((folder) => join(folder, name)), name]) {
    const version = versionFrom(program, '--version');
    if (version) return { name, program, version };
  }
  return { name, program: undefined, version: undefined };
}

export function findTools(python: string, { newestDuckdb: { name, version } }: Peers) {
  const pipScripts = outputOf(python, '-c', "import sysconfig; print(sysconfig.get_path('scripts'))");
  const duckdb: Tool = { name, version, program: version && python };
  return { duckdb, tpchgen: find('tpchgen-cli', pipScripts ?? ''), gzip: find('gzip'), zstd: find('zstd') };
}
