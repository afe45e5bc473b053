// Counts the work that a scan's expressions have done, so that a slow one stops in time for a signal to be heard.
// The unit is about a nanosecond.

const MAX_WORK: i64 = 1 << 28;

let work: i64 = 0;

export function resetWork(): void {
  work = 0;
}

export function addWork(amount: i64): void {
  work += amount;
}

export function isOverworked(): bool {
  return work > MAX_WORK;
}
