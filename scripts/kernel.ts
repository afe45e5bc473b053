// Compiles AssemblyScript to WebAssembly: the kernel, and the extensions that share its memory.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import type { Transform } from 'assemblyscript/transform';
import type { Plugin } from 'esbuild';

/** Source imports each module as `NAME.wasm`. Their static data must not overlap, and must end within the first 64 KiB. */
const MODULES = {
  kernel: { entry: 'lib/kernel/assembly/index.ts', memoryBase: 1024 },
  parquet: { entry: 'lib/formats/parquet/assembly/index.ts', memoryBase: 32768 },
  zstd: { entry: 'lib/formats/compression/zstd/assembly/index.ts', memoryBase: 64512 },
};
type ModuleName = keyof typeof MODULES;

const CACHE = 'node_modules/.cache/rpart';
/** Node 20 does not inline WebAssembly calls, and the kernel is many small functions. */
const INLINE_SIZE = 160;
/** Keeps the functions' names, for a profiler. */
const NAMES = process.env.KERNEL_NAMES ? ['--debug'] : [];

/** The compiler adds `.ts` to every import, and the files that it shares with TypeScript name it already. */
function readFile(path: string): string | null {
  const file = path.replace(/\.ts\.ts$/, '.ts');
  return fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : null;
}

async function compile({ entry, memoryBase }: (typeof MODULES)[ModuleName], outFile: string): Promise<void> {
  const { default: asc } = await import('assemblyscript/asc');
  const { default: binaryen } = await import('assemblyscript/binaryen');
  binaryen.setAlwaysInlineMaxSize(INLINE_SIZE / 3);
  binaryen.setOneCallerInlineMaxSize(INLINE_SIZE);
  binaryen.setFlexibleInlineMaxSize(INLINE_SIZE);
  binaryen.setAllowInliningFunctionsWithLoops(true);
  // V8 makes worse code of conditions that are computed in full than of branches, which the kernel's loops predict well.
  binaryen.setPassArgument('remove-unused-brs-never-unconditionalize', '1');
  const flags = [
    ...['--outFile', outFile, '--optimizeLevel', '3', '--noAssert', '--runtime', 'stub', '--use', 'abort='],
    ...['--enable', 'simd,threads', '--importMemory', '--sharedMemory', '--noExportMemory', '--memoryBase', String(memoryBase)],
    ...['--initialMemory', '1', '--maximumMemory', '32768', ...NAMES],
  ];
  // No data lies below 1024, so a constant offset can be part of a load. The compiler forgets that once it is given a memory base.
  const foldOffsets = { afterCompile: () => binaryen.setLowMemoryUnused(true) } as unknown as Transform;
  const { error, stderr } = await asc.main([entry, ...flags], { readFile, transforms: [foldOffsets] });
  if (error) throw new Error(`${entry} does not compile:\n${stderr.toString()}`);
}

/** The entry and every file that it imports, directly or not. */
function sourcesOf(entry: string): Set<string> {
  const sources = new Set([entry]);
  for (const source of sources) {
    for (const [, name = ''] of fs.readFileSync(source, 'utf8').matchAll(/ from '(\.[^']*)'/g)) {
      const path = join(dirname(source), name.replace(/\.ts$/, ''));
      sources.add(fs.existsSync(`${path}.ts`) ? `${path}.ts` : join(path, 'index.ts'));
    }
  }
  return sources;
}

/** Compiling takes far longer than the rest of the build, so the result is kept under a hash of all that shapes it. */
async function compiled(name: ModuleName): Promise<Buffer> {
  const hash = createHash('sha256').update(NAMES.join());
  for (const path of [...sourcesOf(MODULES[name].entry), 'scripts/kernel.ts', 'node_modules/assemblyscript/package.json'])
    hash.update(fs.readFileSync(path));
  const file = `${CACHE}/${hash.digest('hex').slice(0, 16)}.wasm`;
  if (!fs.existsSync(file)) {
    // A build that runs at the same time must not find half a file.
    const draft = `${file}.${process.pid}.wasm`;
    await compile(MODULES[name], draft);
    fs.renameSync(draft, file);
  }
  return fs.readFileSync(file);
}

/** The bundles of one build are made side by side, and share one compilation of each module. */
const compilations = new Map<ModuleName, Promise<Buffer>>();

function compiledOnce(name: ModuleName): Promise<Buffer> {
  const compilation = compilations.get(name) ?? compiled(name);
  compilations.set(name, compilation);
  return compilation;
}

/** Gives a bundle each module that it imports, as base64. */
export const embedWasm: Plugin = {
  name: 'wasm',
  setup(bundler) {
    const filter = new RegExp(`^(${Object.keys(MODULES).join('|')})\\.wasm$`);
    bundler.onResolve({ filter }, ({ path }) => ({ path: path.replace('.wasm', ''), namespace: 'wasm' }));
    bundler.onLoad({ filter: /./, namespace: 'wasm' }, async ({ path }) => ({
      contents: await compiledOnce(path as ModuleName),
      loader: 'base64',
    }));
  },
};
