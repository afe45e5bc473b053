// Bundles the command so that it starts quickly: little text to read, and bytecode in place of compiling.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { resolve } from 'node:path';
import { type BuildOptions, build, type Metafile, type Plugin } from 'esbuild';
import { BUNDLE, PARAMETERS } from '../cli/bundle.ts';

/** Only legacy encodings need these, and they are larger than all the rest. */
const LOADED_LATE = ['iconv-lite', 'chardet'];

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
    bundler.onResolve({ filter: new RegExp(`^(${LOADED_LATE.join('|')})$`) }, ({ path }) => ({
      path: `./${path}.cjs`,
      external: true,
    }));
  },
};

export async function buildCommand(common: BuildOptions): Promise<Metafile> {
  const { version } = JSON.parse(fs.readFileSync('package.json', 'utf8')) as { version: string };
  const script: BuildOptions = { ...common, format: 'cjs' };
  const { metafile } = await build({
    ...script,
    entryPoints: ['cli/main.ts'],
    outfile: `dist/${BUNDLE}`,
    metafile: true,
    minifyWhitespace: true,
    lineLimit: 200,
    plugins: [...(common.plugins ?? []), leanImports],
    supported: { 'dynamic-import': false },
    define: { RPART_VERSION: JSON.stringify(version), 'import.meta.url': 'bundleUrl' },
    banner: { js: `(function (${PARAMETERS}) { 'use strict';` },
    footer: { js: '})' },
  });
  // esbuild leaves regular expressions as they are, and one such character makes V8 hold the whole text in UTF-16.
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  fs.writeFileSync(`dist/${BUNDLE}`, fs.readFileSync(`dist/${BUNDLE}`, 'utf8').replace(/[\x80-\uffff]/g, escaped));
  for (const name of LOADED_LATE) await build({ ...script, entryPoints: [name], outfile: `dist/${name}.cjs` });
  await build({ ...script, entryPoints: ['cli/launch.ts'], outfile: 'dist/rpart.cjs' });
  fs.chmodSync('dist/rpart.cjs', 0o755);

  await build({ ...common, entryPoints: ['scripts/bytecode.ts'], format: 'esm', outfile: 'build/bytecode.mjs' });
  // The bytecode only saves time, so the build does without it where its jobs cannot run.
  spawnSync(process.execPath, ['build/bytecode.mjs', resolve('dist')], { env: { ...process.env, NODE_OPTIONS: '' } });
  return metafile;
}
