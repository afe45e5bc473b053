// Compiles strict callers against the package as it is published, with no types but those of Node.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import ts from 'typescript';
import { scratch } from '../transforms/support.js';

const ROOT = join(import.meta.dirname, '../..');
const CALLERS = ['caller.ts', 'chains.ts', 'typed.ts'];
const NODE_TYPES = { 'the oldest Node that is supported': '@types/node', 'the newest Node': 'newest-node-types' };

const project = scratch(t);
const modules = join(project, 'node_modules');

/** `npm pack` would run the build again, under the other tests' feet, so it packs a copy that has no scripts. */
function installTarball() {
  const source = join(project, 'source');
  const { scripts: _, ...manifest } = JSON.parse(fs.readFileSync(join(ROOT, 'package.json'), 'utf8'));
  fs.cpSync(join(ROOT, 'dist'), join(source, 'dist'), { recursive: true });
  fs.writeFileSync(join(source, 'package.json'), JSON.stringify(manifest));
  const tarball = execFileSync('npm', ['pack', '--silent'], { cwd: source, encoding: 'utf8' }).trim();
  fs.mkdirSync(join(modules, 'rpart'), { recursive: true });
  execFileSync('tar', ['-xzf', join(source, tarball), '--strip-components=1', '-C', join(modules, 'rpart')]);
}

installTarball();
fs.mkdirSync(join(modules, '@types'));
fs.writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
for (const name of CALLERS) fs.copyFileSync(join(import.meta.dirname, name), join(project, name));

for (const [name, folder] of Object.entries(NODE_TYPES)) {
  t.test(`with the types of ${name}`, async (t) => {
    fs.rmSync(join(modules, '@types/node'), { force: true });
    fs.symlinkSync(join(ROOT, 'node_modules', folder), join(modules, '@types/node'));
    const settings = { strict: true, target: 'ES2022', lib: ['ES2022'], module: 'NodeNext', types: ['node'], noEmit: true };
    const { options } = ts.convertCompilerOptionsFromJson({ ...settings, typeRoots: [join(modules, '@types')] }, project);
    const program = ts.createProgram(
      CALLERS.map((caller) => join(project, caller)),
      options,
    );
    const own = program.getSourceFiles().filter(({ fileName }) => fileName.startsWith(fs.realpathSync(project)));
    const faults = own.flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)]);
    t.ok(own.some(({ fileName }) => fileName.endsWith('rpart/dist/types/index.d.ts')));
    t.equal(ts.formatDiagnostics(faults, ts.createCompilerHost(options)), '');
  });
}
