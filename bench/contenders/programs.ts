// The scripts in `programs/`. Those in TypeScript are compiled first, so that no contender's time includes a compiler.
import fs from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, type Plugin } from 'esbuild';

export const BENCH = join(import.meta.dirname, '..');
export const ROOT = join(BENCH, '..');

const NODE_PROGRAMS = ['duckdb', 'csv-streams', 'library', 'one-group', 'pipelines', 'scripts'] as const;

/** The programs are type-checked against the library's source, and run against its build. */
const builtLibrary: Plugin = {
  name: 'built library',
  setup(bundler) {
    const path = pathToFileURL(join(ROOT, 'dist/index.js')).href;
    bundler.onResolve({ filter: /\/index\.ts$/ }, () => ({ path, external: true }));
  },
};

export async function compilePrograms(): Promise<void> {
  await build({
    entryPoints: NODE_PROGRAMS.map((name) => join(BENCH, 'programs', `${name}.ts`)),
    outdir: join(BENCH, 'build'),
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    plugins: [builtLibrary],
  });
}

/** The version of a package in bench/node_modules. */
export function npmVersion(name: string): string | undefined {
  const manifest = join(BENCH, 'node_modules', name, 'package.json');
  return fs.existsSync(manifest) ? (JSON.parse(fs.readFileSync(manifest, 'utf8')) as { version: string }).version : undefined;
}

export function nodeProgram(name: (typeof NODE_PROGRAMS)[number]): string {
  return join(BENCH, 'build', `${name}.js`);
}

export function pythonProgram(name: 'duckdb' | 'polars' | 'polars_tpch' | 'clickhouse' | 'spark' | 'query'): string {
  return join(BENCH, 'programs', `run_${name}.py`);
}
