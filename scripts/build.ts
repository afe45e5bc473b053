// Builds `dist/`: the library, the command and the worker as bundles with no dependencies, and the types.
// Importing many ES modules at once fails under a low limit on open files, and a bundle starts faster.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { type BuildOptions, build, type Metafile } from 'esbuild';
import { buildCommand } from './command.ts';
import { embedWasm } from './kernel.ts';

const common: BuildOptions = { bundle: true, platform: 'node', target: 'node20', plugins: [embedWasm], logLevel: 'warning' };
const modules: BuildOptions = {
  ...common,
  format: 'esm',
  splitting: true,
  // The bundled CommonJS packages load Node's own modules with `require`.
  banner: { js: 'const require = (name) => process.getBuiltinModule(name);' },
};

/** The licences of the packages in the bundles, which ask to go along with their code. */
function licences(...bundles: Metafile[]): string {
  const paths = bundles.flatMap(({ inputs }) => Object.keys(inputs));
  const folders = new Set(paths.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const texts = [...folders].sort().map((folder) => {
    const file = fs.readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    if (!file) throw new Error(`${folder} has no licence file`);
    return `${folder.split('node_modules/').at(-1)}\n\n${fs.readFileSync(`${folder}/${file}`, 'utf8').trim()}\n`;
  });
  return texts.join(`\n${'-'.repeat(80)}\n`);
}

for (const folder of ['dist', 'build']) fs.rmSync(folder, { recursive: true, force: true });
const library = await build({ ...modules, entryPoints: ['index.ts'], outdir: 'dist', metafile: true });
const command = await buildCommand(common);
await build({ ...common, entryPoints: ['lib/kernel/worker.ts'], format: 'cjs', outfile: 'dist/worker.cjs' });
// Spark hands files to its executors one by one, so a task is a single file.
await build({ ...modules, splitting: false, entryPoints: ['lib/spark/executor.ts'], outfile: 'dist/spark-task.mjs' });
fs.copyFileSync('lib/spark/application.py', 'dist/spark-application.py');
fs.writeFileSync('dist/THIRD-PARTY-LICENCES.txt', licences(library.metafile, command));

if (!process.argv.includes('--no-types')) {
  const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [compiler, '-p', 'tsconfig.types.json'], { stdio: 'inherit' });
}
