// What an entry is held to, alone or against the others in its contest.
import { hasFailed, type Measurement, type Result } from './contest.ts';
import type { Sample } from './measure.ts';

export const MB = 2 ** 20;

export type Finished = Measurement & { summary: Sample };

export interface Goal {
  text: string;
  /** `others` are the peers and floors that finished. Gives undefined if the goal cannot be judged without more of them. */
  met(own: Finished, baseline: Finished, others: Finished[]): boolean | undefined;
}

export function ratio(own: Finished, baseline: Finished): number {
  return own.summary.seconds / baseline.summary.seconds;
}

/** For a peer, where rpart is the baseline. */
export function beatenBy(times: number): Goal {
  return { text: `rpart ${times}× as fast`, met: (own, baseline) => ratio(own, baseline) >= times };
}

export function beatsFastest(times: number): Goal {
  return {
    text: `${times}× as fast as the fastest peer`,
    met: (own, _baseline, others) => (others.length > 0 ? others.every((peer) => ratio(peer, own) >= times) : undefined),
  };
}

export function withinFloor(times: number): Goal {
  return {
    text: `at most ${times}× as long as cat`,
    met: (own, _baseline, [floor]) => floor && ratio(own, floor) <= times,
  };
}

/** The size of rpart's output as a multiple of the smallest of the others'. */
export function sizeRatio({ outputBytes }: Measurement, others: Measurement[]): number | undefined {
  const sizes = others.flatMap((other) => other.outputBytes ?? []);
  return outputBytes !== undefined && sizes.length > 0 ? outputBytes / Math.min(...sizes) : undefined;
}

/** The bytes that rpart spilled as a multiple of its input. */
export function spillRatio({ summary, inputBytes }: Measurement): number | undefined {
  return summary?.spilledBytes !== undefined && inputBytes ? summary.spilledBytes / inputBytes : undefined;
}

const atMost = (limit: number, value: number | undefined): boolean | undefined => (value === undefined ? value : value <= limit);

export function sizeWithin(times: number): Goal {
  return { text: `at most ${times}× the size`, met: (own, _baseline, others) => atMost(times, sizeRatio(own, others)) };
}

export function spillsAtMost(times: number): Goal {
  return { text: `spills at most ${times}×`, met: (own) => atMost(times, spillRatio(own)) };
}

export function within(times: number): Goal {
  return { text: `at most ${times}×`, met: (own, baseline) => ratio(own, baseline) <= times };
}

export function withinPerByte(times: number): Goal {
  const bytes = ({ inputBytes }: Measurement): number => inputBytes ?? Number.NaN;
  return {
    text: `at most ${times}× per byte`,
    met: (own, baseline) => ratio(own, baseline) <= (times * bytes(own)) / bytes(baseline),
  };
}

export function peakUnder(megabytes: number): Goal {
  return { text: `under ${megabytes} MB`, met: ({ summary }) => summary.peakBytes < megabytes * MB };
}

export const sameBytes: Goal = {
  text: 'same bytes',
  met: (own, baseline) => own.fingerprint !== undefined && own.fingerprint === baseline.fingerprint,
};

export function isFinished<T extends Measurement>(result: T | undefined): result is T & Finished {
  return result?.summary !== undefined;
}

export interface Verdict {
  text: string;
  state: 'met' | 'missed' | 'not measured';
}

/** A peer's time counts even if its output is wrong. A failure or wrong output of rpart's misses every goal. */
export function judge(own: Result, results: Result[]): Verdict[] {
  const baseline = results[0] as Result;
  const others = results.filter(isFinished).filter(({ entry }) => entry.role !== 'rpart');
  return (own.entry.goals ?? []).map(({ text, met }) => {
    if (hasFailed(own) || hasFailed(baseline)) return { text, state: 'missed' };
    const verdict = isFinished(own) && isFinished(baseline) ? met(own, baseline, others) : undefined;
    if (verdict === undefined) return { text, state: 'not measured' };
    return { text, state: verdict ? 'met' : 'missed' };
  });
}
