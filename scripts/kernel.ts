// Compiles the AssemblyScript kernel to WebAssembly.
import asc from 'assemblyscript/asc';
import binaryen from 'assemblyscript/binaryen';

/** Node 20 does not inline WebAssembly calls, and the kernel is many small functions. */
const INLINE_SIZE = 160;

export async function buildKernel(outFile: string): Promise<void> {
  binaryen.setAlwaysInlineMaxSize(INLINE_SIZE);
  binaryen.setFlexibleInlineMaxSize(INLINE_SIZE);
  binaryen.setAllowInliningFunctionsWithLoops(true);
  const { error, stderr } = await asc.main([
    'lib/kernel/assembly/index.ts',
    ...['--outFile', outFile, '--optimizeLevel', '3', '--noAssert', '--runtime', 'stub', '--use', 'abort='],
    ...['--enable', 'simd,threads', '--importMemory', '--sharedMemory', '--noExportMemory'],
    ...['--initialMemory', '1', '--maximumMemory', '32768'],
    ...(process.env.KERNEL_NAMES ? ['--debug'] : []),
  ]);
  if (error) throw new Error(`the kernel does not compile:\n${stderr.toString()}`);
}
