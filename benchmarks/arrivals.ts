// When requests reach a bench, and how punctual that is.
import { figure } from '../shared/wording/format.ts';
import { PUNCTUAL_MS } from '../shared/figures/tally.ts';
import { lowest } from '../src-main/numerics/vectors.ts';

export interface Arrival {
  verb: string;
  at: number;
}

/** Milliseconds on a clock that all processes share. */
export const now = (): number => Number(process.hrtime.bigint()) / 1e6;

export function punctuality(times: number[], period: number): string {
  // A time that the clock skipped counts as a sample that missed it.
  const due = Math.round((times[times.length - 1] - times[0]) / period) + 1;
  const offset = (at: number, origin: number) =>
    Math.abs(at - origin - period * Math.round((at - origin) / period));
  // The first sample may be as late as any other, so the schedule is where arrivals lie closest together.
  const origin = lowest(times, (own) => -times.filter((at) => offset(at, own) < 1).length);
  const offsets = times.map((at) => offset(at, origin));
  const punctual = offsets.filter((offset) => offset <= PUNCTUAL_MS).length;
  return `samples within ${PUNCTUAL_MS} ms of their time: ${figure((100 * punctual) / due)}%, worst ${figure(Math.max(...offsets), 3)} ms, ${due - times.length} skipped`;
}
