// Spark's two hashes, which place rows, and a faster one for tables in memory.
import { codePointAt, utf8Size } from '../bytes';

function murmurStep(hash: u32, block: u32): u32 {
  return rotl<u32>(hash ^ (rotl<u32>(block * 0xcc9e2d51, 15) * 0x1b873593), 13) * 5 + 0xe6546b64;
}

/** Murmur3 x86 32-bit as Spark SQL has it: each trailing byte is sign-extended and takes a whole step. */
export function murmur3(at: i32, size: i32, seed: i32): i32 {
  let hash = <u32>seed;
  let done = 0;
  for (; done + 4 <= size; done += 4) hash = murmurStep(hash, load<u32>(at + done));
  for (; done < size; done++) hash = murmurStep(hash, <u32>(<i32>load<i8>(at + done)));
  hash ^= <u32>size;
  hash = (hash ^ (hash >> 16)) * 0x85ebca6b;
  hash = (hash ^ (hash >> 13)) * 0xc2b2ae35;
  return <i32>(hash ^ (hash >> 16));
}

/** Java's `String.hashCode`, which runs over UTF-16 units, of UTF-8 text. */
export function javaHash(from: i32, size: i32): i32 {
  let hash = 0;
  for (let at = from; at < from + size; ) {
    const point = codePointAt(at);
    at += utf8Size(point);
    if (point < 0x10000) hash = hash * 31 + point;
    else hash = (hash * 31 + 0xd7c0 + (point >> 10)) * 31 + 0xdc00 + (point & 0x3ff);
  }
  return hash;
}

const GOLDEN: u64 = 0x9e3779b97f4a7c15;

function mix(hash: u64, word: u64): u64 {
  const product = (hash ^ word) * GOLDEN;
  return product ^ (product >> 32);
}

export function tableHash(at: i32, size: i32): i32 {
  let hash = <u64>size;
  let done = 0;
  for (; done + 8 <= size; done += 8) hash = mix(hash, load<u64>(at + done));
  const last = load<u64>(at + done) & (((<u64>1) << (<u64>((size - done) << 3))) - 1);
  return <i32>((mix(hash, last) * GOLDEN) >> 32);
}
