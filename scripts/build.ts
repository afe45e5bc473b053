// Builds `dist/`: the library, the command and the types. The library imports its dependencies. The command has its own copies
// of them, because importing many ES modules is slow, and fails under a low limit on open files.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import type { Metafile } from 'esbuild';
import { codecLicences } from './codecs.ts';
import { buildCommand } from './command.ts';
import { buildLibrary } from './library.ts';

/** The licences of the packages in the bundles, which ask to go along with their code. */
function licences(...bundles: Metafile[]): string {
  const paths = bundles.flatMap(({ inputs }) => Object.keys(inputs));
  const folders = new Set(paths.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const texts = [...folders].sort().map((folder) => {
    const file = fs.readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    if (!file) throw new Error(`${folder} has no licence file`);
    return `${folder.split('node_modules/').at(-1)}\n\n${fs.readFileSync(`${folder}/${file}`, 'utf8').trim()}\n`;
  });
  return [...texts, ...codecLicences()].join(`\n${'-'.repeat(80)}\n`);
}

const { version, dependencies } = JSON.parse(fs.readFileSync('package.json', 'utf8')) as {
  version: string;
  dependencies: object;
};
const packages = Object.keys(dependencies);

for (const folder of ['dist', 'build']) fs.rmSync(folder, { recursive: true, force: true });
await buildLibrary(packages);
fs.writeFileSync('dist/THIRD-PARTY-LICENCES.txt', licences(...(await buildCommand(version, packages))));

if (!process.argv.includes('--no-types')) {
  const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [compiler, '-p', 'tsconfig.types.json'], { stdio: 'inherit' });
}
