// The memory layouts that the Parquet module and its wrappers share. These files are both TypeScript and AssemblyScript,
// so they hold constants only. Offsets are in bytes, and a field is a 32-bit integer unless it says otherwise.

export * from './read.ts';
export * from './values.ts';
export * from './write.ts';
