// Bundles the command so that it starts quickly: little text to read, and bytecode in place of compiling.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { resolve } from 'node:path';
import { type BuildOptions, build, type Metafile, type Plugin } from 'esbuild';
import { BUNDLE, PARAMETERS } from '../cli/bundle.ts';
import { COMMON } from './embed.ts';

/** Every job needs these two. Other packages, and large embedded files, go to files of their own that load when first used. */
const ALWAYS_USED = /^(csv-stringify\b|kernel\.wasm$|worker\.source$)/;

function fileOf(name: string): string {
  return `vendor/${name.replace(/\W+/g, '-')}.cjs`;
}

/** Leaves the late modules out of a bundle, and lists them in `found`. */
function loadLate(packages: readonly string[], found: Set<string>): Plugin {
  const isLate = (name: string): boolean =>
    !ALWAYS_USED.test(name) && (/\.(wasm|source)$/.test(name) || packages.some((known) => `${name}/`.startsWith(`${known}/`)));
  return {
    name: 'late',
    setup(bundler) {
      bundler.onResolve({ filter: /./ }, ({ path, namespace }) => {
        if (namespace === 'late') return { path, external: true };
        return isLate(path) ? { path, namespace: 'late' } : undefined;
      });
      bundler.onLoad({ filter: /./, namespace: 'late' }, ({ path }) => {
        found.add(path);
        return { contents: `export * from './${fileOf(path)}'; export { default } from './${fileOf(path)}';` };
      });
    },
  };
}

const leanImports: Plugin = {
  name: 'lean',
  setup(bundler) {
    // commander loads this, and with it most of Node, for a kind of subcommand that rpart has none of.
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      importer.includes('commander') ? { path, namespace: 'empty' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'empty' }, () => ({ contents: '' }));
    // esbuild would copy all its members for each file that imports it.
    bundler.onResolve({ filter: /^node:fs$/ }, ({ path, kind }) =>
      kind === 'import-statement' ? { path, namespace: 'shared' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'shared' }, ({ path }) => ({
      contents: `export default process.getBuiltinModule('${path}');`,
    }));
  },
};

/** Returns what went into each bundle. */
export async function buildCommand(version: string, packages: readonly string[]): Promise<Metafile[]> {
  const script: BuildOptions = { ...COMMON, format: 'cjs' };
  const late = new Set<string>();
  const { metafile } = await build({
    ...script,
    entryPoints: ['cli/main.ts'],
    outfile: `dist/${BUNDLE}`,
    metafile: true,
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    plugins: [loadLate(packages, late), ...COMMON.plugins, leanImports],
    supported: { 'dynamic-import': false },
    define: { RPART_VERSION: JSON.stringify(version) },
    banner: { js: `(function (${PARAMETERS}) { 'use strict';` },
    footer: { js: '})' },
  });
  // esbuild leaves regular expressions as they are, and one such character makes V8 hold the whole text in UTF-16.
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  fs.writeFileSync(`dist/${BUNDLE}`, fs.readFileSync(`dist/${BUNDLE}`, 'utf8').replace(/[\x80-\uffff]/g, escaped));
  const vendors = [...late].map((name) =>
    build({
      ...script,
      stdin: { contents: `module.exports = require('${name}');`, resolveDir: '.' },
      outfile: `dist/${fileOf(name)}`,
      metafile: true,
    }),
  );
  const metafiles = (await Promise.all(vendors)).map((vendor) => vendor.metafile);
  await build({ ...script, entryPoints: ['cli/launch.ts'], outfile: 'dist/rpart.cjs' });
  fs.chmodSync('dist/rpart.cjs', 0o755);

  await build({ ...COMMON, entryPoints: ['scripts/bytecode.ts'], format: 'esm', outfile: 'build/bytecode.mjs' });
  // The bytecode only saves time, so the build does without it where its jobs cannot run.
  for (const flags of [[], ['--where', 'v>1', '--add', 'w=k||v*2']])
    spawnSync(process.execPath, ['build/bytecode.mjs', resolve('dist'), ...flags], { env: { ...process.env, NODE_OPTIONS: '' } });
  return [metafile, ...metafiles];
}
