// The pieces of a fit that may be done side by side. Each depends on its arguments alone, so the number of threads
// changes nothing but the time.
import { begin, goOn } from '../state-space/learning.ts';
import { backlashIn, withoutBacklash } from '../structure/backlash.ts';
import { surveyed } from './premises.ts';
import { errorsOf, tracesIn } from '../judging/held-back.ts';
import { processFrom, screened } from './candidates.ts';
import { linearLesson } from './linear.ts';
import { coupledOf } from '../structure/coupling.ts';
import { findingsOn } from '../causes/findings.ts';
import { adapted } from '../hint/adapting.ts';
import { nextTurn } from '../../../shared/basics/steps.ts';

export const jobs = {
  findingsOn,
  surveyed,
  coupledOf,
  withoutBacklash,
  backlashIn,
  linearLesson,
  screened,
  processFrom,
  begin,
  goOn,
  adapted,
  errorsOf,
  tracesIn,
};

export type Jobs = typeof jobs;

/** Has a job done, on this thread or another. */
export type Crew = <Name extends keyof Jobs>(
  name: Name,
  ...given: Parameters<Jobs[Name]>
) => Promise<ReturnType<Jobs[Name]>>;

export const perform = (name: keyof Jobs, given: unknown[]): unknown =>
  (jobs[name] as (...given: unknown[]) => unknown)(...given);

/** One job after the other, on this thread. Between them it attends to whatever else it has to. */
export const alone = (async (name: keyof Jobs, ...given: unknown[]) => {
  await nextTurn();
  return perform(name, given);
}) as Crew;
