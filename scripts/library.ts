// Bundles the library as ES modules. Its dependencies stay imports, so that audits and lockfiles see them.
import { resolve } from 'node:path';
import { build, type Plugin } from 'esbuild';
import { COMMON } from './embed.ts';

const ENTRY = resolve('index.ts');
const LAZY = 'lazy';

/**
 * esbuild makes a file for each combination of entry points that share some code, and loading some thirty files doubles the time
 * that importing the library takes. If every lazily loaded part imports the entry, all that the entry needs stays in one file.
 */
const oneSharedChunk: Plugin = {
  name: 'one-shared-chunk',
  setup(bundler) {
    bundler.onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) =>
      kind === 'dynamic-import' ? { path: resolve(resolveDir, path).slice(resolve().length + 1), namespace: LAZY } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: LAZY }, ({ path }) => ({
      contents: `import ${JSON.stringify(ENTRY)}; export * from ${JSON.stringify(resolve(path))};`,
      resolveDir: resolve(),
    }));
  },
};

export async function buildLibrary(packages: string[]): Promise<void> {
  await build({
    ...COMMON,
    plugins: [oneSharedChunk, ...COMMON.plugins],
    entryPoints: [ENTRY],
    outdir: 'dist',
    format: 'esm',
    splitting: true,
    external: packages,
  });
}
