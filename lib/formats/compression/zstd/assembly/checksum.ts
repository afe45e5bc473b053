// XXH64 with a seed of zero, fed in pieces. Its low half is the checksum of a frame.
import * as L from '../layout.ts';

const PRIME_1: u64 = 0x9e3779b185ebca87;
const PRIME_2: u64 = 0xc2b2ae3d27d4eb4f;
const PRIME_3: u64 = 0x165667b19e3779f9;
const PRIME_4: u64 = 0x85ebca77c2b2ae63;
const PRIME_5: u64 = 0x27d4eb2f165667c5;
const STRIPE = 32;

function round(lane: u64, word: u64): u64 {
  return rotl<u64>(lane + word * PRIME_2, 31) * PRIME_1;
}

export function startChecksum(state: i32): void {
  store<u64>(state, 0, L.HASH_LENGTH);
  store<u64>(state, PRIME_1 + PRIME_2, L.HASH_LANES);
  store<u64>(state, PRIME_2, L.HASH_LANES + 8);
  store<u64>(state, 0, L.HASH_LANES + 16);
  store<u64>(state, 0 - PRIME_1, L.HASH_LANES + 24);
}

/** Mixes in the whole stripes, and returns where they end. */
function mixStripes(state: i32, from: i32, end: i32): i32 {
  const lanes = state + L.HASH_LANES;
  let first = load<u64>(lanes);
  let second = load<u64>(lanes, 8);
  let third = load<u64>(lanes, 16);
  let fourth = load<u64>(lanes, 24);
  for (; from + STRIPE <= end; from += STRIPE) {
    first = round(first, load<u64>(from));
    second = round(second, load<u64>(from, 8));
    third = round(third, load<u64>(from, 16));
    fourth = round(fourth, load<u64>(from, 24));
  }
  store<u64>(lanes, first);
  store<u64>(lanes, second, 8);
  store<u64>(lanes, third, 16);
  store<u64>(lanes, fourth, 24);
  return from;
}

export function addToChecksum(state: i32, from: i32, end: i32): void {
  const length = load<u64>(state, L.HASH_LENGTH);
  const pending = state + L.HASH_PENDING;
  const held = <i32>length & (STRIPE - 1);
  const taken = min(STRIPE - held, end - from);
  store<u64>(state, length + <u64>(end - from), L.HASH_LENGTH);
  memory.copy(pending + held, from, taken);
  if (held + taken < STRIPE) return;
  mixStripes(state, pending, pending + STRIPE);
  const rest = mixStripes(state, from + taken, end);
  memory.copy(pending, rest, end - rest);
}

function mergeLanes(lanes: i32): u64 {
  let hash = rotl<u64>(load<u64>(lanes), 1) + rotl<u64>(load<u64>(lanes, 8), 7);
  hash += rotl<u64>(load<u64>(lanes, 16), 12) + rotl<u64>(load<u64>(lanes, 24), 18);
  for (let lane = lanes; lane < lanes + STRIPE; lane += 8) hash = (hash ^ round(0, load<u64>(lane))) * PRIME_1 + PRIME_4;
  return hash;
}

export function checksum(state: i32): i32 {
  const length = load<u64>(state, L.HASH_LENGTH);
  let hash = (length >= <u64>STRIPE ? mergeLanes(state + L.HASH_LANES) : PRIME_5) + length;
  let at = state + L.HASH_PENDING;
  const end = at + (<i32>length & (STRIPE - 1));
  for (; at + 8 <= end; at += 8) hash = rotl<u64>(hash ^ round(0, load<u64>(at)), 27) * PRIME_1 + PRIME_4;
  for (; at + 4 <= end; at += 4) hash = rotl<u64>(hash ^ (<u64>load<u32>(at) * PRIME_1), 23) * PRIME_2 + PRIME_3;
  for (; at < end; at++) hash = rotl<u64>(hash ^ (<u64>load<u8>(at) * PRIME_5), 11) * PRIME_1;
  hash = (hash ^ (hash >> 33)) * PRIME_2;
  hash = (hash ^ (hash >> 29)) * PRIME_3;
  return <i32>(hash ^ (hash >> 32));
}
