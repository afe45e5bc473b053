// Puts the programs that rpart starts into its bundles as text, so that none is looked for on disk. An application can then
// bundle the library, and no file of its own is ever taken for one of rpart's.
import fs from 'node:fs';
import { type BuildOptions, build, type Plugin } from 'esbuild';
import { embedCodecs } from './codecs.ts';
import { compileGrammars } from './grammar.ts';
import { embedWasm } from './kernel.ts';

/** Bundled CommonJS packages load Node's own modules with `require`. */
export const REQUIRE_BUILTINS = 'const require = (name) => process.getBuiltinModule(name);';

async function bundleOf(entry: string, options: BuildOptions): Promise<string> {
  const { outputFiles = [] } = await build({
    ...COMMON,
    ...options,
    entryPoints: [entry],
    minifyWhitespace: true,
    lineLimit: 200,
    write: false,
  });
  return outputFiles[0]?.text ?? '';
}

/** Source imports each as `NAME.source`. */
const SOURCES: Record<string, () => Promise<string>> = {
  worker: () => bundleOf('lib/kernel/worker.ts', { format: 'cjs' }),
  'pattern-worker': () => bundleOf('lib/expressions/kernel/pattern-worker.ts', { format: 'cjs' }),
  // Spark hands files to its executors one by one, so a task is a single file.
  'spark-task': () => bundleOf('lib/spark/executor.ts', { format: 'esm', banner: { js: REQUIRE_BUILTINS } }),
  'spark-application': async () => fs.readFileSync('lib/spark/application.py', 'utf8'),
};

const built = new Map<string, Promise<string> | undefined>();

const embedSources: Plugin = {
  name: 'sources',
  setup(bundler) {
    bundler.onResolve({ filter: /^[\w-]+\.source$/ }, ({ path }) => ({ path: path.replace('.source', ''), namespace: 'source' }));
    bundler.onLoad({ filter: /./, namespace: 'source' }, async ({ path }) => {
      if (!built.has(path)) built.set(path, SOURCES[path]?.());
      return { contents: await built.get(path), loader: 'text' };
    });
  },
};

/** What every bundle of rpart's source needs. */
export const COMMON = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  plugins: [embedWasm, embedCodecs, embedSources, compileGrammars],
  logLevel: 'warning',
} satisfies BuildOptions;
