// The value of a series that the final aggregation has in hand. The values of a group's series come in ascending order.

/** Its key bytes. */
export let value = 0;
/** Whether it is the value before it again. Each spill may have a row for it. */
export let isRepeat = false;
/** How many occurrences came before it, and how many it stands for. Only a series with weights has these. */
export let rank: i64 = 0;
export let weight: i64 = 0;

export function useValue(bytes: i32, repeats: bool, before: i64, occurrences: i64): void {
  value = bytes;
  isRepeat = repeats;
  rank = before;
  weight = occurrences;
}
