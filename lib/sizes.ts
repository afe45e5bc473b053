// Sizes in bytes, counted in 1024s.
import { quoted, usage } from './errors.ts';

export const KB = 1024;
export const MB = 1024 * KB;

/** A number of bytes, or text such as `'64MB'`. */
export type Size = number | string;

const UNITS = 'KMGT';

export function parseSize(size: Size, flag: string): number {
  const [, digits, unit] = /^\s*(\d+\.?\d*|\.\d+)\s*(?:([KMGT])i?)?B?\s*$/i.exec(String(size)) ?? [];
  const bytes = Math.floor(Number(digits) * KB ** (unit ? UNITS.indexOf(unit.toUpperCase()) + 1 : 0));
  if (!(bytes >= 1)) throw usage(`${flag} takes a size such as 64KB, 256MB or 2GB, not ${quoted(String(size))}`);
  return bytes;
}

export function formatSize(bytes: number): string {
  if (bytes < KB) return `${bytes} B`;
  const power = Math.min(Math.floor(Math.log2(bytes) / 10), UNITS.length);
  return `${Number((bytes / KB ** power).toFixed(1))} ${UNITS[power - 1]}B`;
}

export function clamp(value: number, least: number, most: number): number {
  return Math.floor(Math.max(least, Math.min(value, most)));
}
