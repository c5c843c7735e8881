import type { Campaign } from '../../shared/campaign.ts';
import type { JournalRecord, Plan } from '../../shared/journal.ts';
import { JITTER, noiseVariance } from '../model/kernel.ts';
import { scoped } from '../numerics/matrix.ts';
import { Random } from '../numerics/random.ts';
import { logDeterminant } from '../numerics/small.ts';
import {
  covarianceCriteria,
  criterionOf,
  sectionCovariance,
  varianceReduction,
  type Criterion,
} from './criteria.ts';
import { fisher } from './fisher.ts';
import { Forecaster, type Path } from './forecast.ts';
import { Learner, type Trainer } from './learner.ts';
import { Outlook } from './outlook.ts';
import { andHalfWay, leastRisky, retreat, wayHome } from './routes.ts';
import { isSafe, riskOf } from './safety.ts';
import { Search } from './search.ts';
import { endOf, safePoint, startRegion, towards, type Move } from './sections.ts';
import { shapeFor } from './shapes.ts';

export type Goal = 'explore' | 'retreat' | 'home';

/** A search is cut short after this share of its time, which leaves the rest for the step that it is in. */
const HURRY_AFTER = 0.7;

export interface Request {
  /** What the journal has gained since the last request. */
  records: JournalRecord[];
  /** Inputs that will be applied before the section starts, and are not among the records yet. */
  committed: Move;
  /** The last input before the section. */
  from: number[];
  alpha: number;
  realTime: boolean;
}

export interface PlanRequest extends Request {
  goal: Goal;
  /** After this long the plan will be late. */
  withinMs?: number;
}

export interface Proposal {
  move: Move;
  plan: Plan;
  /** Other safe moves, best first. */
  alternatives: Move[];
}

interface Found extends Pick<Plan, 'choice' | 'candidates'> {
  paths: Path[];
}

/** `notes` are records for the journal. */
export type Reply<T> = { notes: JournalRecord[]; result: T };

export interface PlannerApi {
  /** Learns what a resumed campaign already holds, so that the bench need not wait for it once armed. */
  prepare(records: JournalRecord[]): Promise<Reply<void>>;
  plan(request: PlanRequest): Promise<Reply<Proposal>>;
  /** Judges a proposal again by the newest readings. Gives nothing if neither it nor an alternative is still safe. */
  recheck(request: Request & { proposal: Proposal }): Promise<Reply<Proposal | undefined>>;
  /** The way out to take at once if the last of the committed samples violates a limit. `from` is where its section began. */
  escape(request: Request): Promise<Reply<Move>>;
  /** Trains the final hyperparameters. */
  conclude(records: JournalRecord[]): Promise<Reply<void>>;
}

export class Planner implements PlannerApi {
  private readonly learner: Learner;

  constructor(
    private readonly campaign: Campaign,
    trainer: Trainer,
  ) {
    this.learner = new Learner(campaign, trainer);
  }

  async prepare(records: JournalRecord[]): Promise<Reply<void>> {
    this.learner.observe(records);
    if (this.learner.history.explored > 0) await this.learner.keepTrained(false);
    return this.reply(undefined);
  }

  async plan(request: PlanRequest): Promise<Reply<Proposal>> {
    const started = performance.now();
    const { goal, from, alpha, realTime, withinMs = Infinity } = request;
    // A plan that is late already may as well be a good one.
    const hurried = () => {
      const spent = performance.now() - started;
      return spent > HURRY_AFTER * withinMs && spent < withinMs;
    };
    this.learner.observe(request.records);
    if (goal === 'explore' || this.learner.beliefs.length === 0) await this.learner.keepTrained(realTime);
    const { samples, waypoints } = this.learner.history;
    const random = new Random(this.campaign.seed, samples);
    const forecaster = this.forecaster(request, goal);
    const route = () =>
      goal === 'home'
        ? wayHome(forecaster, from, waypoints, alpha, random)
        : retreat(forecaster, from, waypoints, random);
    const { paths, choice, candidates }: Found =
      goal === 'explore'
        ? this.explore(forecaster, request, random, hurried)
        : { paths: [route()], choice: 'least-risk', candidates: 0 };
    const assessment = scoped(() => assess(new Outlook(forecaster, paths[0])));
    const plan = { ...assessment, alpha, choice, candidates, planningMs: performance.now() - started };
    return this.reply({ move: paths[0].move, plan, alternatives: paths.slice(1).map(({ move }) => move) });
  }

  async recheck(request: Request & { proposal: Proposal }): Promise<Reply<Proposal | undefined>> {
    const { proposal, alpha } = request;
    this.learner.observe(request.records);
    const forecaster = this.forecaster(request, 'explore');
    // The best section tends to lie right at the allowed risk, so new readings often tip it over.
    for (const move of [proposal.move, ...proposal.alternatives]) {
      const assessment = scoped(() => {
        const outlook = new Outlook(forecaster, forecaster.paths([move])[0]);
        // A move that was chosen as the least bad is given up only if it has newly passed α.
        const { choice, risk } = proposal.plan;
        const stillGood =
          choice === 'best' || choice === 'random'
            ? isSafe(outlook, alpha)
            : risk >= alpha || riskOf(outlook) < alpha;
        return stillGood ? assess(outlook) : undefined;
      });
      if (assessment) return this.reply({ ...proposal, move, plan: { ...proposal.plan, ...assessment } });
    }
    return this.reply(undefined);
  }

  async escape(request: Request): Promise<Reply<Move>> {
    this.learner.observe(request.records);
    const forecaster = this.forecaster(request, 'retreat');
    const at = endOf(request.committed);
    // Only known ground qualifies: a violation will just have shown the model to be wrong about the rest.
    const moves = andHalfWay(at, [request.from, safePoint(this.campaign)]).map((target) =>
      towards(this.campaign, at, target),
    );
    return this.reply(leastRisky(forecaster, forecaster.paths(moves)).move);
  }

  async conclude(records: JournalRecord[]): Promise<Reply<void>> {
    this.learner.observe(records);
    this.learner.conclude();
    return this.reply(undefined);
  }

  free(): void {
    this.learner.free();
  }

  private reply<T>(result: T): Reply<T> {
    return { notes: this.learner.takeNotes(), result };
  }

  private forecaster(
    { committed, realTime }: Pick<Request, 'committed' | 'realTime'>,
    goal: Goal,
  ): Forecaster {
    // The paper checks no hold. In real time one may be needed at any moment, so there every method does.
    const hold = this.campaign.method === 'lookahead' || realTime || goal !== 'explore';
    return new Forecaster(this.campaign, this.learner.beliefs, {
      recent: this.learner.history.recent,
      committed,
      hold,
    });
  }

  private criterion(forecaster: Forecaster): Criterion {
    const { references, beliefs, history } = this.learner;
    const name = criterionOf(this.campaign);
    if (name === 'fisher') return fisher(forecaster, history.sections);
    if (name !== 'varianceReduction') return covarianceCriteria[name];
    for (const reference of references)
      reference.update(this.campaign.advanced?.unconstrained ? [] : beliefs);
    return varianceReduction(references);
  }

  private explore(
    forecaster: Forecaster,
    { from, committed, alpha }: Request,
    random: Random,
    hurried: () => boolean,
  ): Found {
    const { method } = this.campaign;
    const { recent, waypoints } = this.learner.history;
    const shape = shapeFor(this.campaign, from, [...recent, ...committed].at(-2) ?? from);
    const search = new Search(forecaster, shape, alpha, random, hurried);
    const found = (paths: Path[], choice: Plan['choice']) => ({
      paths,
      choice,
      candidates: search.candidates,
    });
    const paths = method === 'random' ? search.atRandom() : search.ranked(this.criterion(forecaster));
    if (paths.length > 0) return found(paths, method === 'random' ? 'random' : 'best');
    if (method === 'lookahead') return found([retreat(forecaster, from, waypoints, random)], 'least-risk');
    const target = startRegion(this.campaign).map(({ min, max }) => random.between(min, max));
    return found(forecaster.paths([towards(this.campaign, from, target)]), 'start-region');
  }
}

function assess(outlook: Outlook): Pick<Plan, 'risk' | 'mean' | 'sd' | 'information' | 'logDeterminant'> {
  const { path, forecaster } = outlook;
  const { outputs, feedbackMeans } = forecaster;
  const samples = path.move.map((_, k) => path.first + k);
  const covariances = outputs.map((belief) => sectionCovariance(outlook, belief));
  return {
    risk: riskOf(outlook),
    mean: samples.map((k) => outputs.map((belief, o) => path.means.get(belief)!(k, feedbackMeans[o]))),
    sd: samples.map((k) => outputs.map((belief) => Math.sqrt(outlook.readings(belief)[k][k]))),
    information: outputs.map(({ gp: { kernel } }, o) => {
      const noise = noiseVariance(kernel) / kernel.signal ** 2;
      return (logDeterminant(covariances[o], noise) - samples.length * Math.log(noise)) / 2;
    }),
    logDeterminant: covariances.map((covariance) => logDeterminant(covariance, JITTER)),
  };
}
