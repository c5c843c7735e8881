// The best point of rest among those that the model knows to be safe.
import { usualPoint } from '../../shared/api/description.ts';
import {
  AT_EDGE,
  boundInWords,
  type Aim,
  type BestPoint,
  type Bound,
  type Finding,
  type Optimum,
  type Sweep,
} from '../../shared/api/optimum.ts';
import type { Steps } from '../../shared/basics/steps.ts';
import type { Extent } from '../../shared/formats/extent.ts';
import { processOf, type Model } from '../../shared/formats/model.ts';
import { excess, hasLimit } from '../../shared/rig/limits.ts';
import { quantity } from '../../shared/wording/format.ts';
import { byRank, evolved } from '../numerics/evolution.ts';
import { Random } from '../numerics/random.ts';
import { clamp } from '../numerics/vectors.ts';
import { Judge, type Candidate } from './candidates.ts';
import type { Predictor } from './predictor.ts';
import { marginOf, seenOf } from './regions.ts';
import { placesIn } from './resting.ts';

/** The last steps of the search, as shares of the box. What a step of `NEAR` runs into is said to hold the point. */
const [STEPS, NEAR] = [[0.02, 0.005, 0.001, 0.0002], 0.01];
const MOST_STEPS = 8;

/** Where to look: a free input's range, as far as its data reach. */
function boxOf(model: Model, fixed: Aim['fixed']): Extent[] {
  const usual = usualPoint(model.inputs);
  return model.inputs.map(({ min = -Infinity, max = Infinity, disturbance, levels }, i) => {
    const seen = seenOf(model, i);
    const value = fixed[i] ?? (disturbance || !seen ? usual[i] : undefined);
    if (value !== undefined) return { min: value, max: value };
    if (levels) return { min: Math.min(...levels), max: Math.max(...levels) };
    return {
      min: clamp(seen!.min - marginOf(seen!), min, max),
      max: clamp(seen!.max + marginOf(seen!), min, max),
    };
  });
}

/** The points that differ in one free input: by `share` of the box, or by a level. */
function neighboursOf(
  { inputs }: Model,
  box: Extent[],
  at: number[],
  share: number,
): { i: number; at: number[] }[] {
  return box.flatMap(({ min, max }, i) => {
    const levels = inputs[i].levels?.toSorted((a, b) => a - b);
    return [-1, 1]
      .map((side) =>
        levels ? (levels[levels.indexOf(at[i]) + side] ?? at[i]) : at[i] + side * share * (max - min),
      )
      .map((value) => clamp(value, min, max))
      .flatMap((value) => (value === at[i] ? [] : { i, at: at.with(i, value) }));
  });
}

function polished(judge: Judge, box: Extent[], start: Candidate): Candidate {
  let best = start;
  for (const share of STEPS)
    for (let n = 0; n < MOST_STEPS; n++) {
      const [next] = judge
        .all(neighboursOf(judge.predictor.model, box, best.at, share).map(({ at }) => at))
        .sort(byRank);
      if (!next || byRank(next, best) >= 0) break;
      best = next;
    }
  return best;
}

const distinct = (bounds: Bound[]): Bound[] => [
  ...new Map(bounds.map(({ kind, name }) => [`${kind} ${name}`, { kind, name }])).values(),
];

function bindingAt(judge: Judge, box: Extent[], best: Candidate): Bound[] {
  const { model } = judge.predictor;
  const neighbours = neighboursOf(model, box, best.at, NEAR);
  const judged = judge.all(neighbours.map(({ at }) => at));
  const bounds = neighbours.flatMap(({ i }, n): Bound[] => {
    const [{ name, min, max, levels }, { merit, violation }] = [model.inputs[i], judged[n]];
    // Another level is far away, so what rules it out matters only if it would be better.
    const met = !levels ? judge.against(judged[n]) : merit <= best.merit ? [] : judged[n].objections;
    const matters = violation > 0 || merit < best.merit;
    if (!matters || (best.at[i] > box[i].min && best.at[i] < box[i].max)) return met;
    const isRange = levels || best.at[i] === min || best.at[i] === max;
    return [...met, isRange ? { kind: 'range', name } : { kind: 'data' }];
  });
  // The last level is as likely to be the best as any, so its range is named only if nothing else holds the point.
  const isOfLevels = ({ kind, name }: Bound) =>
    kind === 'range' && model.inputs.some((input) => input.name === name && input.levels);
  return distinct(bounds.every(isOfLevels) ? bounds : bounds.filter((bound) => !isOfLevels(bound)));
}

function whyNone({ objections }: Candidate, box: Extent[]): string {
  const causes = distinct(objections).map((bound) => {
    if (bound.kind === 'data') return 'lies outside what the model knows';
    if (bound.kind === 'unrest') return 'does not come to rest';
    if (bound.kind === 'value') return 'gives the formula no value';
    return `${bound.kind === 'limit' ? 'may pass' : 'breaks'} ${boundInWords(bound)}`;
  });
  const isAlone = box.every(({ min, max }) => min === max);
  return `${isAlone ? 'This point' : 'Even the nearest point'} ${causes.join(', and ')}.`;
}

/** An integrator that the aim or a limit depends on. */
function integratorFor({ predictor: { model, knowledge }, concerned }: Judge): string | undefined {
  const j = concerned
    .flatMap((one) => knowledge.sourcesOf(one))
    .find((one) => processOf(model, one)?.integrates);
  return j === undefined ? undefined : model.outputs[j].name;
}

/** Yields the share that is done. */
function* search(judge: Judge, fixed: Aim['fixed'], hints: number[][]): Generator<number, Finding, void> {
  const { model } = judge.predictor;
  const integrator = integratorFor(judge);
  if (integrator !== undefined)
    return {
      best: null,
      why: `${integrator} is an integrator: the inputs set how fast it moves, not where it stays, so it has no rest of its own.`,
    };
  const box = boxOf(model, fixed);
  const found = yield* evolved(
    box,
    (places) => judge.all(places),
    [usualPoint(model.inputs), ...hints],
    new Random(1),
  );
  const best = polished(judge, box, found);
  if (best.violation > 0) return { best: null, why: whyNone(best, box) };
  const binding = bindingAt(judge, box, best);
  const { at, value, outputs, pSafe } = best;
  return {
    best: { at, value, outputs, pSafe, binding, atEdge: binding.some(({ kind }) => kind === 'data') },
  };
}

/** What was assumed. `given` says, by input, whether the user gave its value. */
function warningsFor({ predictor: { model, computed } }: Judge, given: boolean[]): string[] {
  const usual = usualPoint(model.inputs);
  const isGuarded = (j: number) =>
    computed.some(({ place }) => place === model.inputs.length + j) ||
    model.processes.some(({ output, guards }) => output === j && guards.length > 0);
  return [
    ...(model.outputs.some(hasLimit)
      ? []
      : ['This model has no limits, so it cannot say whether any point is safe.']),
    ...model.outputs.flatMap((output, j) =>
      hasLimit(output) && !isGuarded(j)
        ? `The limit of ${output.name} is kept by the prediction alone, with no margin.`
        : [],
    ),
    ...model.inputs.flatMap(({ name, unit, disturbance, safe }, i) =>
      disturbance && !given[i]
        ? `${name} was not given, and is taken to stay at ${quantity(usual[i], unit)}, ${safe === undefined ? 'the middle of its range' : 'as it was last measured'}.`
        : [],
    ),
    ...model.inputs.flatMap(({ name, unit, play }) =>
      play
        ? `${name} has a backlash of ±${quantity(play, unit, 2)}, so the outputs may rest a little to either side.`
        : [],
    ),
    ...model.outputs.flatMap(({ name }, j) =>
      processOf(model, j)?.integrates
        ? `${name} is an integrator, and may keep moving while the rest is still.`
        : [],
    ),
  ];
}

/** A limit that holds a point this many of its deviations away does so through the model's caution. */
const FAR_INSIDE = 10;

function hopesFor({ outputs }: Model, best: BestPoint): string[] {
  const cautious = outputs.flatMap((output, j) => {
    const [{ value, sd }, { name, unit }] = [best.outputs[j], output];
    const margin = -excess(output, value);
    return margin > FAR_INSIDE * sd &&
      best.binding.some((bound) => bound.kind === 'limit' && bound.name === name)
      ? `${name} rests ${quantity(margin, unit, 3)} inside its limit, but the model cannot vouch for anything nearer. More sections could find a better point.`
      : [];
  });
  return best.atEdge ? [`This point lies ${AT_EDGE}.`] : cautious;
}

function* reported<T>(work: Generator<number, T, void>, doing: string, from = 0, span = 1): Steps<T> {
  for (let step = work.next(); ; step = work.next()) {
    if (step.done) return step.value;
    yield { share: from + span * step.value, doing };
  }
}

/** So many places of the data are tried, since what is known may be a small part of the box. */
const HINTS = 16;
const hintsIn = (model: Model) => new Random(1).shuffled(placesIn(model)).slice(0, HINTS);

export function* optimise(predictor: Predictor, aim: Aim): Steps<Optimum> {
  const judge = new Judge(predictor, aim);
  const finding = yield* reported(
    search(judge, aim.fixed, hintsIn(predictor.model)),
    'Looking for the best point',
  );
  const warnings =
    finding.best || !integratorFor(judge)
      ? warningsFor(
          judge,
          aim.fixed.map((value) => value !== null),
        )
      : [];
  return {
    ...finding,
    warnings: [...(finding.best ? hopesFor(predictor.model, finding.best) : []), ...warnings],
  };
}

/** The best point for every combination of the `values` of some inputs. The first input changes most slowly. */
export function* sweep(
  predictor: Predictor,
  aim: Aim,
  axes: { input: number; values: number[] }[],
): Steps<Sweep> {
  const judge = new Judge(predictor, aim);
  const over = axes.map(({ input }) => input);
  const grid = axes.reduce<number[][]>(
    (rows, axis) => rows.flatMap((row) => axis.values.map((value) => [...row, value])),
    [[]],
  );
  const [rows, hints]: [Sweep['rows'], number[][]] = [[], hintsIn(predictor.model)];
  for (const [n, values] of grid.entries()) {
    const doing = `Sweeping: point ${n + 1} of ${grid.length}`;
    yield { share: n / grid.length, doing };
    const fixed = aim.fixed.map((value, i) => values[over.indexOf(i)] ?? value);
    const beside = [rows.at(-1), rows.at(-axes.at(-1)!.values.length)].flatMap((row) =>
      row?.best ? [row.best.at] : [],
    );
    const finding = yield* reported(
      search(judge, fixed, [...beside, ...hints]),
      doing,
      n / grid.length,
      1 / grid.length,
    );
    rows.push({ values, ...finding });
    judge.forget();
  }
  const atEdge = rows.filter(({ best }) => best?.atEdge).length;
  const warnings = [
    ...(atEdge > 0 ? [`In ${atEdge} of ${rows.length} rows the point lies ${AT_EDGE}.`] : []),
    ...warningsFor(
      judge,
      aim.fixed.map((value, i) => value !== null || over.includes(i)),
    ),
  ];
  return { over, rows, warnings };
}
