// What an entry is held to, alone or against its contest's baseline.
import type { Result } from './contest.ts';
import type { Sample } from './measure.ts';

export const MB = 2 ** 20;

export type Finished = Result & { summary: Sample };

export interface Goal {
  text: string;
  met(own: Finished, baseline: Finished): boolean;
}

export function ratio(own: Finished, baseline: Finished): number {
  return own.summary.seconds / baseline.summary.seconds;
}

/** For a peer, where rpart is the baseline. */
export function beatenBy(times: number): Goal {
  return { text: `rpart ${times}× as fast`, met: (own, baseline) => ratio(own, baseline) >= times };
}

export function within(times: number): Goal {
  return { text: `at most ${times}×`, met: (own, baseline) => ratio(own, baseline) <= times };
}

export function withinPerByte(times: number): Goal {
  const bytes = ({ entry }: Result): number => entry.tables.reduce((sum, table) => sum + table.bytes, 0);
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

export function isFinished(result: Result | undefined): result is Finished {
  return result?.summary !== undefined;
}

export interface Verdict {
  text: string;
  state: 'met' | 'missed' | 'not measured';
}

/** A peer's time counts even if its output is wrong. A failure or wrong output of rpart's misses every goal. */
export function judge(own: Result, baseline: Result): Verdict[] {
  const broken = [own, baseline].some(({ entry, problem }) => entry.role === 'rpart' && problem);
  return (own.entry.goals ?? []).map(({ text, met }) => {
    if (broken) return { text, state: 'missed' };
    if (!isFinished(own) || !isFinished(baseline)) return { text, state: 'not measured' };
    return { text, state: met(own, baseline) ? 'met' : 'missed' };
  });
}
