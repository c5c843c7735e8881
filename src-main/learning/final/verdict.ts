// Which kind of model an output gets, and why, in words.
import type { Fit } from '../../../shared/formats/model.ts';
import { brief, CLEARLY_WORSE } from '../judging/warnings.ts';
import { isControlled, type Task } from '../samples/task.ts';
import { ranked, scoreOf, type Finalist, type Scored } from './score.ts';

const KINDS = {
  process: 'Gaussian process',
  hidden: 'state-space model',
  linear: 'linear model',
  borrowed: 'model with the other unit’s shape',
};

export type Entry = Finalist & { kind: keyof typeof KINDS };
export type Account = Pick<Fit['outputs'][number], 'chosen' | 'why' | 'tried' | 'hint'>;

export const BY_FORMULA = {
  chosen: 'its formula',
  why: 'It follows exactly from the channels that it reads.',
  tried: [],
};

/** Under a controller, the score rewards a process for learning that. */
const isMisled = ({ kind }: Entry, task: Task) => kind === 'process' && isControlled(task);

/** Best first. The score forgives one bad fold, but not if that leaves a model clearly worse than the linear one over all rows. */
export function placed(linear: Entry, others: Entry[], task: Task): Entry[] {
  const fails = (one: Entry) =>
    isMisled(one, task) || !(one.overall <= CLEARLY_WORSE * (one.credit ?? 1) * linear.overall);
  return ranked([linear, ...others]).sort((a, b) => Number(fails(a)) - Number(fails(b)));
}

/** Why `best` was chosen over a model with a lower error. */
function reasonOver(lower: Entry, best: Entry, task: Task): string {
  if (scoreOf(lower) >= scoreOf(best))
    return `It is nearly as good, and ${best.credit ? 'reaches beyond this unit’s samples' : 'simpler'}.`;
  if (isMisled(lower, task))
    return 'A controller was acting, so the lower error may come from learning the controller and not the rig.';
  return 'The model with the lower error failed badly on some of the rows.';
}

/** `finalists` has the best of each kind, best first. */
export function accountOf(finalists: Entry[], others: Scored[], task: Task): Account {
  const [best, ...beaten] = finalists;
  const rivals = beaten.map(
    ({ kind, rmse }) =>
      `the best ${KINDS[kind]} ${Number.isFinite(rmse) ? `had ${brief(rmse)}` : 'diverged'}`,
  );
  const reasons = new Set(beaten.flatMap((one) => (one.rmse < best.rmse ? reasonOver(one, best, task) : [])));
  const figures = `Its free-run error on held-back rows was ${[brief(best.rmse), ...rivals].join('; ')}.`;
  const tried = new Map(
    [...others, ...finalists].map(({ structure, rmse }) => [structure, { structure, rmse }]),
  );
  return {
    chosen: best.structure,
    why: [`A ${KINDS[best.kind]} was chosen.`, figures, ...reasons].join(' '),
    tried: [...tried.values()].filter(({ rmse }) => Number.isFinite(rmse)).sort((a, b) => a.rmse - b.rmse),
  };
}
