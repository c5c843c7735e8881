// What an output depends on. Linear models propose; the marginal likelihood of a Gaussian process decides.
import type { Kernel, Term } from '../../../shared/formats/model.ts';
import { isTime } from '../../model/regressors.ts';
import { solveRows } from '../../numerics/algebra.ts';
import { Matrix } from '../../numerics/matrix.ts';
import { dot, lowest, mean, range, sum } from '../../numerics/vectors.ts';
import { scalesOf } from '../regression/basis.ts';
import { onUpdates } from '../samples/held.ts';
import { FOLLOWING, isIntegrator } from './integrator.ts';
import { lagsAlone, linearLags } from './lags.ts';
import { excerpt, type Span } from '../samples/spans.ts';
import { distinct, mendSpikes, type Sensor, type Spike } from '../samples/spikes.ts';
import { dataOf, knownSlopes, sizeToExplain, type Task } from '../samples/task.ts';
import { detrended, expectedKernel, misfit, train, withGp } from '../regression/training.ts';
import {
  feedersOf,
  feedsBack,
  MOST_TERMS,
  run,
  termsOf,
  withLastValue,
  type Dependence,
  type Lags,
} from './dependence.ts';
import { longestDelayIn } from './delays.ts';
import { priorsFor } from '../regression/priors.ts';

/**
 * Structures are compared on this many samples, in unbroken pieces. Among scattered samples the reading before would
 * be news about the neighbourhood, and any plant would seem to need feedback.
 */
const COMPARED = 400;
const PIECE = 50;
/** In log marginal likelihood: what a regressor must earn, and by how much a structure must win. */
const TERM_COST = 3;
const DRIFT_COST = 12;
/** Another output's past must earn this much more: any output is a fair stand-in for what the inputs did earlier. */
const FEEDER_COST = 3;
const CLEARLY = 6;
const ROUNDS = 3;
/** How many new lags are tried in a round, of those that the errors point to. */
const PROPOSED = 2;
const LONGEST_FEEDBACK = 16;
/** An error this many times another is about as good. An integrator's grows by more without its last value, even in heavy noise. */
const AS_WELL = 1.2;

/** A structure, with the process that was trained to judge it. */
export interface Evidence extends Dependence, Omit<Sensor, 'dangerousToLose'> {
  cost: number;
  /** The typical error of a prediction from the samples before. */
  error: number;
}

const sameTerm = (a: Term, b: Term) => a.channel === b.channel && a.lag === b.lag && a.minus === b.minus;

/** `expected`, but with what `before` has learnt of the noise, the signal and the terms that both have. */
export const carriedOver = (
  expected: Kernel,
  terms: Term[],
  before: Pick<Sensor, 'terms' | 'kernel'>,
): Kernel => ({
  ...before.kernel,
  lengthScales: terms.map(
    (term, f) =>
      before.kernel.lengthScales[before.terms.findIndex((own) => sameTerm(own, term))] ??
      expected.lengthScales[f],
  ),
});

/** Errors that a model has no word for are mistaken most easily for drift, or for some lag far from the others. */
const costOf = (term: Term): number =>
  isTime(term) ? DRIFT_COST : TERM_COST * (1 + Math.log2(Math.max(1, ((term.minus ?? 0) - term.lag) / 4)));

export function evidenceFor(
  given: Task,
  spans: readonly Span[],
  dynamics: Dependence,
  like?: Evidence,
): Evidence {
  const { drifts, integrates } = dynamics;
  const task = { ...given, integrates };
  const lags = onUpdates(withLastValue(task, dynamics.lags), task.channel, task.heldFor);
  const terms = termsOf({ lags, drifts });
  const trend = knownSlopes(task, terms);
  const data = detrended({ ...dataOf(terms, task.channel, excerpt(spans, COMPARED, PIECE)), trend });
  const [priorMean, deviation] = [mean(data.targets), task.deviations[task.channel]];
  const priors = priorsFor(task, terms, data.points, sizeToExplain(task), 0.1);
  const expected = expectedKernel('matern52', priors);
  const kernel = train(like ? carriedOver(expected, terms, like) : expected, priors, data, priorMean, 7);
  const unexplained = misfit(kernel, data, priorMean);
  const feeders = feedersOf(lags, task);
  const cost = unexplained + sum(terms.map(costOf)) + FEEDER_COST * feeders.length;
  const error = Math.exp(unexplained / data.targets.length - 0.5);
  const sensor = { terms, kernel, priorMean, trend, channel: task.channel, feeders, deviation };
  return { lags, drifts, integrates, ...sensor, cost, error };
}

const withLag = (from: Dependence, channel: number, lag: number): Dependence => ({
  drifts: from.drifts,
  lags: from.lags.with(
    channel,
    [...from.lags[channel], lag].sort((a, b) => a - b),
  ),
});

/** The lags that would best explain what `now` leaves unexplained, by Rao's score test for one more slope. */
function additions(task: Task, spans: readonly Span[], now: Evidence): Dependence[] {
  const longest = longestDelayIn(task, spans);
  const open = now.lags.flatMap((own, channel): Term[] => {
    const fedBack = channel === task.channel && task.feedback !== 'no';
    const drives = channel < task.inputCount ? task.deviations[channel] > 0 : now.feeders.includes(channel);
    if (!fedBack && !drives) return [];
    const updates = run(1, Math.min(longest, LONGEST_FEEDBACK)).filter(
      (lag) => lag % (task.heldFor ?? 1) === 0,
    );
    return (fedBack ? updates : run(channel < task.inputCount ? 0 : 1, longest))
      .filter((lag) => !own.includes(lag))
      .map((lag) => ({ channel, lag, minus: lowest(own, (other) => Math.abs(other - lag)) }));
  });
  if (open.length === 0) return [];
  const pieces = excerpt(spans, COMPARED, PIECE);
  const { points } = dataOf(open, task.channel, pieces);
  const scores = withGp(
    now.kernel,
    { ...dataOf(now.terms, task.channel, pieces), trend: now.trend },
    (gp) => {
      const errors = range(gp.size).map((i) => gp.innovation(i, now.priorMean));
      const whitened = errors.map(({ error, sd }) => error / sd);
      const columns = open.map((_, f) => {
        const centre = mean(points.map((point) => point[f]));
        return points.map((point) => point[f] - centre);
      });
      return solveRows(Matrix.temporary(open.length, gp.size).fill(columns), gp.factor)
        .toRows()
        .map((column) => dot(column, whitened) ** 2 / (2 * dot(column, column)) || 0);
    },
  );
  return range(open.length)
    .filter((f) => scores[f] > TERM_COST)
    .sort((a, b) => scores[b] - scores[a])
    .slice(0, PROPOSED)
    .map((f) => withLag(now, open[f].channel, open[f].lag));
}

/** Without the step between lags that the kernel makes least of. */
function pruned(task: Task, spans: readonly Span[], now: Evidence): Dependence[] {
  const scales = scalesOf(task, now.terms, dataOf(now.terms, task.channel, spans, COMPARED).points);
  const steps = range(now.terms.length).filter((f) => (now.terms[f].minus ?? 0) > now.terms[f].lag);
  if (steps.length === 0) return [];
  const { channel, minus } = now.terms[lowest(steps, (f) => scales[f] / now.kernel.lengthScales[f])];
  const left = now.lags[channel].filter((lag) => lag !== minus);
  return [{ drifts: now.drifts, lags: now.lags.with(channel, left) }];
}

/** On ramps a lag stands in for its neighbours, so a channel's last one may have been taken for another. */
const shifted = ({ lags, drifts }: Dependence): Dependence[] =>
  lags.flatMap((own, channel) => {
    const [before, last] = own.slice(-2);
    if (last === undefined || last - before < 2) return [];
    return [last - 1, last + 1].map((lag) => ({ drifts, lags: lags.with(channel, own.with(-1, lag)) }));
  });

function neighboursOf(task: Task, spans: readonly Span[], now: Evidence): Dependence[] {
  const { lags, drifts } = now;
  // No slope points to a lag that acts only together with others, so every input also gets one more.
  const longer = lags.map((own, c) =>
    c < task.inputCount && own.length > 0 ? [...own, own.at(-1)! + 1] : own,
  );
  return [
    ...additions(task, spans, now),
    { lags: longer, drifts },
    ...shifted(now),
    ...pruned(task, spans, now),
    ...(feedsBack(now, task) && task.feedback !== 'yes'
      ? [{ lags: lags.with(task.channel, []), drifts }]
      : []),
    ...now.feeders.map((feeder) => ({ lags: lags.with(feeder, []), drifts })),
  ];
}

/** A rival must win clearly, unless it is simpler: then it has had to beat the cost of its terms already. */
export function winnerAmong(now: Evidence, rivals: Evidence[]): Evidence {
  const handicap = (rival: Evidence) =>
    rival === now || rival.terms.length < now.terms.length ? 0 : CLEARLY;
  return lowest([now, ...rivals], (rival) => rival.cost + handicap(rival));
}

/** `now`, or a structure that is clearly better. With `keepLags`, only drift is in question. */
export function reconsider(task: Task, spans: readonly Span[], now: Evidence, keepLags = false): Evidence {
  const key = ({ lags, drifts }: Dependence) => JSON.stringify([lags, drifts]);
  const tried = new Set([key(now)]);
  // Rivals start from it and are trained further, so it must be too.
  let best = evidenceFor(task, spans, now, now);
  for (let round = 0; round < ROUNDS; round++) {
    const { lags, drifts } = best;
    const afresh = () => ({ lags: linearLags(task, spans, longestDelayIn(task, spans)), drifts });
    const rivals = [
      ...(task.duration > PIECE ? [{ lags, drifts: !drifts }] : []),
      ...(keepLags ? [] : neighboursOf(task, spans, best)),
      ...(keepLags || round > 0 ? [] : [afresh()]),
    ]
      .filter(
        (rival) => rival.lags.flat().length <= MOST_TERMS && !tried.has(key(rival)) && tried.add(key(rival)),
      )
      .map((rival) => evidenceFor(task, spans, { ...rival, integrates: now.integrates }, best));
    const winner = winnerAmong(best, rivals);
    if (winner === best) break;
    best = winner;
  }
  return best;
}

/**
 * An output that is flat and then rises steeply bends too much for the regressions that find an integrator. So a process
 * is asked too: no integrator's level can be told from its latest inputs about as well as from its last value.
 */
function followsInputs(task: Task, spans: readonly Span[], lags: Lags): boolean {
  const { error, deviation } = evidenceFor(task, spans, { lags: lags.with(task.channel, []), drifts: false });
  return (
    1 - (error / deviation) ** 2 > FOLLOWING &&
    error < AS_WELL * evidenceFor(task, spans, { lags, drifts: false, integrates: true }).error
  );
}

/** Typed lags are used as given, so they must hold the output's last value. */
export function integration(
  task: Task,
  spans: readonly Span[],
  lags: Lags,
  typed?: Lags,
): Task['integrates'] {
  const allowed = typed ? typed[task.channel][0] === (task.heldFor ?? 1) : task.feedback !== 'no';
  if (!allowed) return undefined;
  const alone = lagsAlone(task, spans, lags);
  return (isIntegrator(task, spans, alone) && !followsInputs(task, spans, alone)) || undefined;
}

/** A first structure for an output of which nothing is known. Spikes are mended on the way. */
export function survey(
  task: Task,
  spans: readonly Span[],
  mend: (sensor: Sensor) => Spike[] = (sensor) => mendSpikes(sensor, spans),
  typed?: Lags,
): { evidence: Evidence; spikes: Spike[] } {
  const spikes: Spike[] = [];
  for (let round = 0; ; round++) {
    const lags = typed ?? linearLags(task, spans, longestDelayIn(task, spans));
    const integrates = integration(task, spans, lags, typed);
    const evidence = evidenceFor(task, spans, { lags, drifts: false, integrates });
    const found = round < ROUNDS ? mend(evidence) : [];
    if (found.length === 0)
      return { evidence: reconsider(task, spans, evidence, Boolean(typed)), spikes: distinct(spikes) };
    spikes.push(...found);
  }
}
