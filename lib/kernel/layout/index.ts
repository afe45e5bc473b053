// The memory layouts that the kernel and its wrappers share. These files are both TypeScript and AssemblyScript, so they
// hold constants only. Offsets are in bytes, and a field is a 32-bit integer unless it says otherwise.

export * from '../opcodes.ts';
export * from './aggregate.ts';
export * from './arena.ts';
export * from './block.ts';
export * from './buckets.ts';
export * from './distinct.ts';
export * from './join.ts';
export * from './program.ts';
export * from './scan.ts';
export * from './spill.ts';
