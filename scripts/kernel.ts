// Compiles the AssemblyScript kernel to WebAssembly.
import { createHash } from 'node:crypto';
import fs from 'node:fs';

const SOURCE = 'lib/kernel/assembly';
const CACHE = 'node_modules/.cache/rpart';
/** Node 20 does not inline WebAssembly calls, and the kernel is many small functions. */
const INLINE_SIZE = 160;
/** Keeps the functions' names, for a profiler. */
const NAMES = process.env.KERNEL_NAMES ? ['--debug'] : [];

async function compile(outFile: string): Promise<void> {
  const { default: asc } = await import('assemblyscript/asc');
  const { default: binaryen } = await import('assemblyscript/binaryen');
  binaryen.setAlwaysInlineMaxSize(INLINE_SIZE / 3);
  binaryen.setOneCallerInlineMaxSize(INLINE_SIZE);
  binaryen.setFlexibleInlineMaxSize(INLINE_SIZE);
  binaryen.setAllowInliningFunctionsWithLoops(true);
  const { error, stderr } = await asc.main([
    `${SOURCE}/index.ts`,
    ...['--outFile', outFile, '--optimizeLevel', '3', '--noAssert', '--runtime', 'stub', '--use', 'abort='],
    ...['--enable', 'simd,threads', '--importMemory', '--sharedMemory', '--noExportMemory'],
    ...['--initialMemory', '1', '--maximumMemory', '32768', ...NAMES],
  ]);
  if (error) throw new Error(`the kernel does not compile:\n${stderr.toString()}`);
}

/** Compiling takes far longer than the rest of the build, so the result is kept under a hash of all that shapes it. */
export async function kernelBytes(): Promise<Buffer> {
  const sources = fs.readdirSync(SOURCE).map((name) => `${SOURCE}/${name}`);
  const hash = createHash('sha256').update(NAMES.join());
  for (const path of [...sources, 'lib/kernel/layout.ts', 'scripts/kernel.ts', 'node_modules/assemblyscript/package.json'])
    hash.update(fs.readFileSync(path));
  const file = `${CACHE}/${hash.digest('hex').slice(0, 16)}.wasm`;
  if (!fs.existsSync(file)) await compile(file);
  return fs.readFileSync(file);
}
