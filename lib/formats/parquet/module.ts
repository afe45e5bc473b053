// The Parquet module on a run's threads.
import base64 from 'parquet.wasm';
import type { Heap } from '../../kernel/heap.ts';
import type { Extension, Threads } from '../../kernel/threads.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import * as L from './layout/index.ts';
import type { ValueType } from './value-type.ts';

/** Each is described in its file under `assembly/`. A result of 0 or 1 stands for a boolean. */
interface ParquetExports {
  inflate(task: number): number;
  inflateSnappyPiece(task: number): number;
  indexDictionary(decoder: number): number;
  decodeAll(list: number): void;
  assemble(root: number, block: number): number;
  interleave(out: number, cursors: number, cursorsEnd: number, commas: number, rows: number, quotesBlankRows: boolean): number;
  printStatistic(type: number, to: number, value: number, size: number, scratch: number): number;
  splitRows(text: number, end: number, separators: number, columns: number, maxRows: number): number;
  surveySlice(slice: number): void;
  parseSlice(slice: number): void;
  encodeChunks(task: number): void;
  putPageHeader(to: number, page: number, storedSize: number, crc: number): number;
  putColumnChunk(to: number, chunk: number, codec: number, start: number, dataStart: number, end: number, size: number): number;
}

const TASKS = ['decodeAll', 'surveySlice', 'parseSlice', 'encodeChunks'] as const;
export type TaskName = (typeof TASKS)[number];

const POWER_BITS = 128;
const POWER_BYTES = POWER_BITS / 8;

/** The first bits of a power of ten, rounded up. */
function leadingBits(exponent: number): bigint {
  const power = 10n ** BigInt(Math.abs(exponent));
  const length = power.toString(2).length;
  const [dividend, divisor] =
    exponent < 0 ? [1n << BigInt(POWER_BITS - 1 + length), power] : [power << BigInt(POWER_BITS), 1n << BigInt(length)];
  return (dividend + divisor - 1n) / divisor;
}

let compiled: WebAssembly.Module | undefined;
const loaded = new WeakMap<Threads, ParquetModule>();

export class ParquetModule {
  readonly exports: ParquetExports;
  readonly submit: Extension<ParquetExports, TaskName>['submit'];
  readonly #heap: Heap;
  #powers = 0;

  private constructor({ heap, threads }: Workspace) {
    compiled ??= new WebAssembly.Module(Buffer.from(base64, 'base64'));
    ({ exports: this.exports, submit: this.submit } = threads.load<ParquetExports, TaskName>(compiled, TASKS));
    this.#heap = heap;
  }

  static of(workspace: Workspace): ParquetModule {
    const module = loaded.get(workspace.threads) ?? new ParquetModule(workspace);
    loaded.set(workspace.threads, module);
    return module;
  }

  #tableOfPowers(): number {
    if (this.#powers !== 0) return this.#powers;
    this.#powers = this.#heap.allocate((L.GREATEST_POWER - L.LEAST_POWER + 1) * POWER_BYTES);
    for (let exponent = L.LEAST_POWER, at = this.#powers; exponent <= L.GREATEST_POWER; exponent++, at += POWER_BYTES) {
      const bits = leadingBits(exponent);
      this.#heap.view.setBigUint64(at, BigInt.asUintN(64, bits), true);
      this.#heap.view.setBigUint64(at + 8, bits >> 64n, true);
    }
    return this.#powers;
  }

  /** Fills in the type that a decoder or a leaf starts with. */
  setType(at: number, type: ValueType): void {
    const heap = this.#heap;
    heap.set(at, L.TYPE_PHYSICAL, type.physical);
    heap.set(at, L.TYPE_FORM, type.form);
    heap.set(at, L.TYPE_WIDTH, type.width);
    heap.set(at, L.TYPE_SCALE, type.scale);
    heap.set(at, L.TYPE_PRECISION, type.precision);
    heap.set(at, L.TYPE_IS_UTC, Number(type.isUtc));
    heap.set(at, L.TYPE_HAS_DECIMAL_COMMA, 0);
    heap.set(at, L.TYPE_POWERS, type.form === L.FORM_FLOAT ? this.#tableOfPowers() : 0);
  }
}
