// Choosing a structure by free-run error on held-back rows.
import { lowest } from '../numerics/vectors.ts';
import { cost, misfitOf, ranked, refined, screened, type Candidate, type Steps } from './candidates.ts';
import { budgetOf, trainedKernel } from './kernels.ts';
import { sizeOf } from './spans.ts';
import { feedsBack, HIGHEST_ORDER, run, type Lags, type Premise, type Structure } from './structures.ts';
import type { Trial } from './task.ts';

/** Beyond this many rows, fewer candidates are tried. */
const LONG_RECORD = 3000;
/** A candidate within this factor of the best is worth another kernel. */
const PROMISING = 1.5;
const ROWS_A_TERM = 7;
/** A difference in log marginal likelihood. */
const DECISIVE = 15;
/** An output is slow from this settling time on. */
const SLOW = 20;
const REACHES = [2, 3.5];
/** More terms than this have too many ways to turn. */
const MOST_TURNED = 16;

/** Every candidate that was tried, best first. `found` is what the one-step evidence speaks for. */
export function* search(task: Trial, found: Premise, others: Lags[], settling: number): Steps<Candidate[]> {
  const tried = new Map<string, Candidate>();
  const { drifts } = found;
  const lagSets = [...new Map([...others, found.lags].map((lags) => [JSON.stringify(lags), lags])).values()];
  const attempt = (wanted: Structure, like?: Candidate): Candidate => {
    const structure = task.family ? { ...wanted, smooth: task.family === 'squaredExponential' } : wanted;
    const key = JSON.stringify(structure);
    if (!tried.has(key))
      tried.set(key, screened(task, structure, like && trainedKernel(like.basis, like.structure)));
    return tried.get(key)!;
  };
  const standing = () => ranked([...tried.values()]);
  const brief = sizeOf(task.folds.flat()) > LONG_RECORD || found.lagsAre !== 'guessed';
  const long = sizeOf(task.folds.flat()) > LONG_RECORD;

  // Steps and a rough kernel suit a plant that is sampled fast; levels and a smooth one suit one that swings.
  for (const [i, lags] of lagSets.entries()) {
    yield { share: (0.3 * i) / lagSets.length, doing: `Trying lags, ${i + 1} of ${lagSets.length}` };
    attempt({
      lags,
      drifts,
      differences: true,
      linear: task.linearTerm === 'yes',
      smooth: false,
      stiff: false,
    });
  }
  const rough = standing();
  for (const [i, { structure }] of rough.slice(0, brief ? 2 : undefined).entries()) {
    yield { share: 0.3 + (0.2 * i) / rough.length, doing: 'Trying kernels' };
    attempt({ ...structure, differences: false, smooth: true });
  }
  for (const { structure } of long
    ? []
    : rough.filter((one) => one.structure.lags[task.channel].length >= 5)) {
    yield { share: 0.5, doing: 'Trying kernels' };
    attempt({ ...structure, differences: false, tied: true });
  }
  const choices = (['linear', 'smooth'] as const).slice(task.linearTerm === 'auto' ? 0 : 1);
  for (const [i, first] of standing()
    .slice(0, brief ? 1 : 2)
    .entries()) {
    let best = first;
    for (const choice of choices) {
      yield { share: 0.5 + 0.05 * i, doing: 'Trying kernels' };
      const structure = { ...best.structure, [choice]: !best.structure[choice] };
      best = lowest([best, attempt(structure, choice === 'smooth' ? best : undefined)], cost);
    }
  }

  // Where the highest order is the best, the plant may remember more than that.
  for (let best = standing()[0]; !brief && best.structure.lags[task.channel].length >= HIGHEST_ORDER;) {
    yield { share: 0.58, doing: 'Trying longer lags' };
    const lags = best.structure.lags.map((own, c) =>
      c < task.inputCount && own.length > 0 ? run(own[0], own.at(-1)! + HIGHEST_ORDER) : own,
    );
    if (lags.flat().length * ROWS_A_TERM > Math.min(sizeOf(task.folds.flat()), ROWS_A_TERM * 50)) break;
    const longer = attempt({ ...best.structure, lags });
    if (cost(longer) >= cost(best)) break;
    best = longer;
  }

  // Noise on the output misleads one-step fits of few lags the most, so they gain the most from tuning.
  const modest = rough.filter(({ structure }) => [1, 2, 3, 4].includes(structure.lags[task.channel].length));
  const secondOrder = lagSets.find((lags) => lags[task.channel].length === 2);
  const stiffened = modest.filter(({ structure }, i) =>
    brief ? i === 0 : i < 3 || structure.lags === secondOrder,
  );
  const finalists = [standing().find(({ structure }) => feedsBack(structure, task)) ?? [], stiffened].flat();
  for (const [i, finalist] of finalists.entries()) {
    // Tuning a long record is slow, and seldom closes such a gap.
    if (brief && finalist.rmse > 1.5 * standing()[0].rmse) continue;
    const progress = { share: 0.6 + (0.4 * i) / finalists.length, doing: 'Tuning on free runs' };
    yield progress;
    const start = attempt({ ...finalist.structure, stiff: i > 0 }, finalist);
    tried.set(JSON.stringify(start.structure), yield* refined(start, progress));
  }

  // A few points do for a gentle plant. A rough one needs every sample, and few points rank its kernels badly.
  const rows = sizeOf(task.folds.flat());
  const plain = rough.find(({ structure }) => structure.lags === found.lags)!;
  if (rows <= 2 * budgetOf(task) && plain.basis.points.length < rows / 2) {
    yield { share: 0.95, doing: 'Trying every sample as a point' };
    const exact = attempt({ ...plain.structure, exact: true }, plain);
    if (cost(exact) < PROMISING * cost(standing()[0])) {
      const twins = [exact, attempt({ ...exact.structure, smooth: true }, exact)];
      // Without feedback a free run is one step, and the likelihood of all samples tells more than a few parts do.
      const misfits = feedsBack(found, task) || plain.structure.linear ? [] : twins.map(misfitOf);
      misfits.forEach(
        (misfit, i) => misfit > misfits[1 - i] + DECISIVE && tried.delete(JSON.stringify(twins[i].structure)),
      );
    }
  }

  // Noise on a slow output misleads every one-step fit, so one of low order is learnt from free runs alone.
  if (
    settling >= SLOW &&
    feedsBack(found, task) &&
    task.linearTerm !== 'no' &&
    task.family !== 'matern52' &&
    !long
  ) {
    const plainest = found.lags.map((own, c) => (c === task.channel ? [1, 2] : own.slice(0, 1)));
    const lags = found.lagsAre === 'typed' ? found.lags : plainest;
    for (const reach of REACHES) {
      yield { share: 0.96, doing: 'Learning from free runs' };
      const own = attempt({
        lags,
        drifts,
        differences: true,
        linear: true,
        smooth: true,
        stiff: false,
        reach,
      });
      if (cost(own) > PROMISING * cost(standing()[0])) break;
    }
  }

  const straight = standing().find(
    ({ structure: { reach, stiff, tied }, basis }) =>
      !reach && !stiff && !tied && basis.prior.terms.length <= MOST_TURNED,
  );
  if (straight && straight.basis.prior.terms.length > 1 && cost(straight) < PROMISING * cost(standing()[0])) {
    yield { share: 0.98, doing: 'Turning the axes' };
    attempt({ ...straight.structure, turned: true }, straight);
  }
  return standing();
}
