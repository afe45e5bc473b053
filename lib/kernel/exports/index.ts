// The kernel's functions as JavaScript sees them. Each is documented where `assembly/` defines it.
import type { AggregateKernel } from './aggregate.ts';
import type { DistinctKernel } from './distinct.ts';
import type { LinesKernel } from './lines.ts';
import type { ShuffleKernel } from './shuffle.ts';

export interface Kernel extends AggregateKernel, DistinctKernel, LinesKernel, ShuffleKernel {
  compare(a: number, aSize: number, b: number, bSize: number): number;
  copy(to: number, from: number, size: number): number;
  foldForCrc(at: number, size: number, crc: number): number;
  javaHash(at: number, size: number): number;
  murmur3(at: number, size: number, seed: number): number;
  tableHash(at: number, size: number): number;

  scan(task: number): void;
  splitRow(task: number): number;
  findRowEnd(from: number, end: number): number;
  countPlainCells(from: number, end: number, separator: number): number;
  isFormula(at: number, size: number): boolean;
  countLines(from: number, end: number): number;

  encodeOrder(to: number, at: number, size: number, flags: number): number;
  putText(to: number, at: number, size: number): number;
  columnEnd(column: number): number;
  decodeColumn(to: number, column: number): number;
}

/** What the kernel calls back, as `assembly/host.ts` declares. A caller sets its own just before it needs it. */
export interface Host {
  normalise?(what: number, step: number, text: number, size: number): number;
  compareCursors?(a: number, b: number): number;
}
