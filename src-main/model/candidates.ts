// Judges points of rest by an engineer's aim: what each gives, and what speaks against it.
import { LEAST_P_SAFE, type Aim, type BestPoint, type Bound } from '../../shared/api/optimum.ts';
import { InputError } from '../../shared/basics/errors.ts';
import type { Row } from '../../shared/rig/channels.ts';
import { Domain } from '../../shared/rig/domain.ts';
import { evaluatorOf, type Evaluate } from '../../shared/rig/evaluation.ts';
import {
  FormulaError,
  parseCondition,
  parseFormula,
  placesIn,
  type Condition,
} from '../../shared/rig/formula.ts';
import { excess, hasLimit } from '../../shared/rig/limits.ts';
import { nearestLevel, ROUNDING } from '../../shared/rig/space.ts';
import type { Judged } from '../numerics/evolution.ts';
import { lowest, sum } from '../numerics/vectors.ts';
import type { AtRest, Predictor } from './predictor.ts';
import { triedInputs } from './regions.ts';
import { restsAt, sizesOf } from './resting.ts';
import { strangenessOf } from './steady.ts';

/** A point stays this far within what is known, so that rounding it does not make it unknown. */
const STRANGEST_TAKEN = 0.95;
/** What is ruled out before the model is asked, or has no rest, ranks behind all else. */
const HOPELESS = 1e6;

type Objection = Bound & { size: number };

export interface Candidate extends Judged, Pick<BestPoint, 'value' | 'outputs' | 'pSafe'> {
  objections: Objection[];
}

function read<T>(what: string, text: string, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    throw error instanceof FormulaError ? new InputError(`The ${what} "${text}": ${error.message}`) : error;
  }
}

function objectorOf(kind: Bound['kind'], { text, ...sides }: Condition): (row: Row) => Objection[] {
  const [lower, upper] = [evaluatorOf(sides.lower), evaluatorOf(sides.upper)];
  return (row) => {
    const [low, high] = [lower(row), upper(row)];
    if (low <= high || low - high < ROUNDING.condition * Math.abs(high)) return [];
    const over = low - high;
    // It rises at any scale, and never outweighs a place that is not allowed at all.
    return [
      { kind, name: text, size: Number.isFinite(over) ? Math.log1p(over / (Math.abs(high) || 1)) : 100 },
    ];
  };
}

export class Judge {
  /** The outputs that have a limit, or that the aim reads. */
  readonly concerned: number[];
  private readonly goal: Evaluate;
  private readonly sign: number;
  private readonly envelope: ((row: Row) => Objection[])[];
  private readonly conditions: ((row: Row) => Objection[])[];
  private readonly domain: Domain;
  private readonly sizes: number[];
  private readonly judged = new Map<string, Candidate>();

  constructor(
    readonly predictor: Predictor,
    aim: Aim,
  ) {
    const { inputs, outputs, envelope = [] } = predictor.model;
    const names = [...inputs, ...outputs].map(({ name }) => name);
    const goal = read('formula', aim.goal, () => parseFormula(aim.goal, names));
    if (placesIn(goal).length === 0) throw new InputError(`The formula "${aim.goal}" must use a channel.`);
    const conditions = aim.conditions.map((text) =>
      read('condition', text, () => parseCondition(text, names)),
    );
    const used = [goal, ...conditions.flatMap(({ lower, upper }) => [lower, upper])].flatMap(placesIn);
    this.concerned = [...outputs.keys()].filter(
      (j) => hasLimit(outputs[j]) || used.includes(inputs.length + j),
    );
    this.goal = evaluatorOf(goal);
    this.sign = aim.direction === 'maximise' ? 1 : -1;
    this.envelope = envelope.map((text) => objectorOf('envelope', parseCondition(text, names)));
    this.conditions = conditions.map((condition) => objectorOf('condition', condition));
    this.domain = new Domain({ inputs: triedInputs(predictor.model) });
    this.sizes = sizesOf(predictor);
  }

  /** Each place is first moved to the nearest levels. */
  all(places: number[][]): Candidate[] {
    const { judged, predictor } = this;
    const points = places.map((place) =>
      place.map((value, i) => nearestLevel(predictor.model.inputs[i], value)),
    );
    const fresh = new Map(points.filter((at) => !judged.has(String(at))).map((at) => [String(at), at]));
    const asked: number[][] = [];
    for (const [key, at] of fresh) {
      const objections = this.envelope.flatMap((objector) => objector(at));
      if (!this.domain.allows(at)) objections.push({ kind: 'data', size: 1 });
      if (objections.length > 0) judged.set(key, ruledOut(at, objections));
      else asked.push(at);
    }
    for (const candidate of this.atRest(asked)) judged.set(String(candidate.at), candidate);
    return points.map((at) => judged.get(String(at))!);
  }

  /** All that speaks against a point just beside an allowed one. Outside the envelope too, a limit may be near. */
  against({ at, objections }: Candidate): Bound[] {
    if (!objections.some(({ kind }) => kind === 'envelope')) return objections;
    const hidden = this.atRest([at])[0].objections.filter(
      ({ kind }) => kind === 'limit' || kind === 'condition',
    );
    return [...objections, ...hidden];
  }

  /** A sweep's rows share no point. */
  forget(): void {
    this.judged.clear();
  }

  private atRest(points: number[][]): Candidate[] {
    if (points.length === 0) return [];
    const { predictor } = this;
    const variants = points.map((at) => this.withinPlay(at));
    const { length } = variants[0];
    const rests = restsAt(predictor, variants.flat());
    const rows = rests.map(({ row }) => row);
    const said = predictor.atRest(rows);
    const own = points.map((_, p) => rows[p * length]);
    const doubts = this.concerned.map((j) => strangenessOf(predictor, own, j));
    return points.map((at, p) => {
      const [row, all] = [own[p], said.slice(p * length, (p + 1) * length)];
      if (rests.slice(p * length, (p + 1) * length).some(({ still }) => !still))
        return ruledOut(at, [{ kind: 'unrest', size: 0 }]);
      const worst = lowest(all, ({ pSafe = 1 }) => pSafe);
      const outside = Math.max(...predictor.knowledge.along([row], 0)[0]);
      const strangeness = Math.max(outside, ...doubts.map((doubt) => doubt[p]));
      const value = this.goal(row);
      const objections: Objection[] = [
        ...(strangeness > STRANGEST_TAKEN ? [{ kind: 'data', size: strangeness } as const] : []),
        ...this.limitsAgainst(worst),
        ...this.conditions.flatMap((objector) => objector(row)),
        ...([value, ...all[0].sd].every(Number.isFinite) ? [] : [{ kind: 'value', size: 1 } as const]),
      ];
      return {
        at,
        value,
        outputs: all[0].mean.map((mean, j) => ({ value: mean, sd: all[0].sd[j] })),
        pSafe: worst.pSafe ?? null,
        objections,
        violation: sum(objections.map(({ size }) => size)),
        merit: this.sign * value,
      };
    });
  }

  /** The point, and then every end at which backlash may leave it. */
  private withinPlay(at: number[]): number[][] {
    const ends = this.predictor.model.inputs.reduce(
      (points, { play }, i) =>
        play ? points.flatMap((point) => [-play, play].map((by) => point.with(i, at[i] + by))) : points,
      [at],
    );
    return ends.length > 1 ? [at, ...ends] : ends;
  }

  /** The limits that are passed, or that have a fair share in a risk that is too large. */
  private limitsAgainst({ mean, chances, pSafe = 1 }: AtRest): Objection[] {
    const risks = chances.map((chance) => 1 - chance);
    return this.predictor.model.outputs.flatMap((output, j): Objection[] => {
      const beyond = hasLimit(output) ? excess(output, mean[j]) / this.sizes[j] : 0;
      const risky = !(pSafe >= LEAST_P_SAFE) && !(risks[j] < Math.max(...risks) / 10);
      if (beyond <= 0 && !risky) return [];
      return [{ kind: 'limit', name: output.name, size: Math.max(beyond, 0) + risks[j] || 1 }];
    });
  }
}

function ruledOut(at: number[], objections: Objection[]): Candidate {
  const violation = HOPELESS + sum(objections.map(({ size }) => size));
  return { at, value: NaN, outputs: [], pSafe: null, objections, violation, merit: NaN };
}
