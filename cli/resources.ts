// Fits a job into `--memory`, which caps the whole process, and into the limit on address space.
import { usage } from '../lib/errors.ts';
import { askedCompression, type CompressionOptions, compressionOfName } from '../lib/formats/compression/index.ts';
import { MAX_THREADS } from '../lib/kernel/threads.ts';
import { wholeNumber } from '../lib/runtime/checks.ts';
import type { AskedResources } from '../lib/runtime/limit-hints.ts';
import { DEFAULT_MEMORY } from '../lib/runtime/runtime.ts';
import { clamp, formatSize, MB, parseSize, type Size } from '../lib/sizes.ts';
import { addressLimit, coreCount } from '../lib/system/machine.ts';

const IS_NODE_20 = process.versions.node.startsWith('20.');
const LEAST_MEMORY = 128 * MB;
/** Node itself, the compiled kernel, JavaScript's heap, and the buffers that text is read through. Node has grown since 20. */
const BASE = (IS_NODE_20 ? 72 : 80) * MB;
/** A worker, and the text that is read ahead for it. */
const PER_WORKER = 14 * MB;
/** The members that wait to be compressed, and the compressor's own memory. */
const FOR_COMPRESSION = 8 * MB;
/** A thread is not worth having at the cost of smaller buffers than this. */
const LEAST_BUFFERS = 48 * MB;

const STARTED_MS = 60;

/** The library's `memory`, which bounds its buffers alone, and the number of threads that fit. */
export function fitResources(options: CompressionOptions & { memory?: Size; threads?: number; out?: string; name?: string }): {
  memory: number;
  threads: number;
  asked: AskedResources;
} {
  const total = parseSize(options.memory ?? DEFAULT_MEMORY, '--memory');
  if (total < LEAST_MEMORY) throw usage(`--memory must be at least 128MB, not ${options.memory}: Node itself takes much of that`);
  const wanted = Math.min(wholeNumber(options.threads, '--threads') ?? coreCount(), MAX_THREADS);
  const compression = askedCompression(options) ?? compressionOfName(options.name ?? options.out ?? '')?.name ?? 'none';
  const spare = total - BASE - (compression === 'none' ? 0 : FOR_COMPRESSION);
  // A worker that cannot reserve its address space would take the process down with it.
  const workers = addressLimit() === undefined ? clamp((spare - LEAST_BUFFERS) / PER_WORKER, 0, wanted - 1) : 0;
  return { memory: spare - workers * PER_WORKER, threads: workers + 1, asked: { memory: total, threads: options.threads } };
}

/** What to tell the user if the process outgrew `--memory`, as only the things that are held whole can make it. */
export function overrun(peak: number, { memory = DEFAULT_MEMORY }: { memory?: Size }): string | undefined {
  if (peak <= parseSize(memory, '--memory')) return undefined;
  return `the job took ${formatSize(peak)}, more than --memory ${memory}: records of several megabytes, tens of thousands of columns and long range bounds are held whole`;
}

/** Suits V8 to a process whose work is done in WebAssembly. */
export function tuneJavaScript(): void {
  // Once a flag has changed, Node compiles its own modules anew, so this waits until the job and its workers have theirs.
  setTimeout(() => {
    const { setFlagsFromString } = process.getBuiltinModule('node:v8');
    // The young generation would grow by 30 MB for garbage that is dead at once.
    setFlagsFromString('--semi-space-growth-factor=1');
    // The old generation would grow to several times what is live, which shows with many part files.
    setFlagsFromString('--optimize-for-size');
    // Optimising what runs once per block takes a tenth of a job's processor time. Later versions lack this flag.
    if (IS_NODE_20) setFlagsFromString('--interrupt-budget=3000000');
  }, STARTED_MS).unref();
}
