// From a model to the next section. What the model is, is the learner's business.
import { safePoint, type Campaign } from '../../shared/settings/campaign.ts';
import { verifyingAlpha } from '../../shared/figures/cycle.ts';
import { timed, type Timed } from '../../shared/formats/findings.ts';
import type { Progress } from '../../shared/basics/steps.ts';
import type { JournalRecord, Plan } from '../../shared/formats/journal.ts';
import type { Model } from '../../shared/formats/model.ts';
import type { RowRange } from '../../shared/formats/validation.ts';
import { type Move } from '../../shared/rig/space.ts';
import { finalModel, modelOf } from '../learning/final/campaign-model.ts';
import { hintEvents } from '../learning/hint/remarks.ts';
import { isOfDistrust } from '../learning/online/distrust.ts';
import { Learner } from '../learning/online/learner.ts';
import { Verification } from '../learning/judging/verification.ts';
import { scoped } from '../numerics/matrix.ts';
import { Random } from '../numerics/random.ts';
import { assess } from './risk/assessment.ts';
import { Examiner } from './checking/examiner.ts';
import { Chooser, type Chosen } from './chooser.ts';
import { Deadline } from './deadline.ts';
import { Forecasting, lastRest, type Start } from './forecasting.ts';
import { Targets } from './methods/targets.ts';
import { leadsOut, type Goal } from './goals.ts';
import { Outlook } from './risk/outlook.ts';
import { atRisk } from './verifying/profile.ts';
import { type Prepared, type Trainer } from './methods/reference.ts';
import { andHalfWay, leastRisky } from './routes/retreat.ts';
import { Routes } from './routes/routes.ts';
import { endOf, towards } from './moves/sections.ts';
import { safeEndings } from './risk/endings.ts';
import { type Level } from '../../shared/figures/levels.ts';
import { alone, type Crew } from '../learning/final/crew.ts';

export interface Request extends Start {
  /** What the journal has gained since the last request. */
  records: JournalRecord[];
  alpha: number;
}

export interface PlanRequest extends Request {
  goal: Goal;
  /** The outputs that the way home brings back to where they began. */
  levels?: Level[];
  /** After this long the plan will be late. */
  withinMs?: number;
}

export interface Proposal {
  move: Move;
  plan: Plan;
  /** Other safe moves, best first. */
  alternatives: Move[];
}

/** `notes` are records for the journal. */
export type Reply<T> = { notes: JournalRecord[]; result: T };

export interface PlannerApi {
  /** Learns what a resumed campaign already holds, so that the bench need not wait for it once armed. */
  prepare(records: JournalRecord[]): Promise<Reply<void>>;
  plan(request: PlanRequest): Promise<Reply<Proposal>>;
  /** Judges a proposal again by the newest readings. Gives nothing if neither it nor an alternative is still safe. */
  recheck(request: Request & { proposal: Proposal; goal?: Goal }): Promise<Reply<Proposal | undefined>>;
  /** The way out to take at once if the last of the committed samples violates a limit. `from` is where its section began. */
  escape(request: Request): Promise<Reply<Move>>;
  /** Brings the working model up to the last sample. */
  conclude(records: JournalRecord[]): Promise<Reply<void>>;
  /** Chooses the final model, which may take a minute. After a verification it judges the model instead. */
  finish(records: JournalRecord[], report: (progress: Progress) => void): Promise<Reply<void>>;
}

/** A reading this many deviations nearer to a limit than its plan said puts every stored route in doubt. */
const UNSETTLING = 3;

/** A run that ended within its initial sections is checked on resuming if it took this many samples. */
const FEWEST_TO_REPEAT = 40;

export class Planner implements PlannerApi {
  private readonly learner: Learner<Prepared>;
  private readonly examiner: Examiner;
  private readonly routes: Routes;
  private readonly forecasting: Forecasting;
  private readonly targets: Targets;
  /** In a verification: its progress, and the model as it was before the planner trained its own. */
  private verification?: Verification;
  private verified?: Model;
  private verifications = 0;
  private provisional = false;

  constructor(
    private readonly settings: Campaign,
    trainer: Trainer,
    private readonly withCrew = <T>(work: (crew: Crew) => Promise<T>) => work(alone),
  ) {
    this.learner = new Learner(settings, trainer);
    this.examiner = new Examiner(this.learner);
    this.forecasting = new Forecasting(this.learner, this.examiner);
    this.targets = new Targets(settings);
    this.routes = new Routes(safePoint(settings));
  }

  /** Takes a record of this run, or of an earlier one. */
  recall(record: JournalRecord): void {
    if (record.type === 'start') {
      this.verification = record.cycle && new Verification(this.settings, record.cycle);
      if (record.cycle) this.verifications++;
    }
    this.verification?.take(record);
    this.examiner.follow(record);
    this.learner.history.take(record);
  }

  async prepare(records: JournalRecord[]): Promise<Reply<void>> {
    const { history } = this.learner;
    this.observe(records);
    if (history.verifying) this.verified = modelOf(history);
    const begun = history.explored > 0 || history.verifying;
    if (!begun && history.believed.filter(({ time }) => time >= 0).length < FEWEST_TO_REPEAT)
      return this.reply(undefined);
    await this.keepTrained(false);
    // Until the initial sections are over, a model serves the reference move alone.
    const notes = this.reply(undefined).notes.filter(
      (note) => begun || note.type === 'aside' || isOfDistrust(note),
    );
    this.provisional = !begun;
    this.examiner.askAtStart();
    return { notes: [...notes, ...this.reply(undefined).notes], result: undefined };
  }

  /** The rows of a profile that a verification would not run. */
  async atRisk(profile: Move): Promise<RowRange[]> {
    await this.keepTrained(false);
    const forecaster = this.forecasting.forecaster(
      { committed: [], from: safePoint(this.settings), realTime: true },
      'verify',
    );
    return atRisk(forecaster, profile, verifyingAlpha(this.settings));
  }

  async plan(request: PlanRequest): Promise<Reply<Proposal>> {
    const { goal, from, alpha, realTime, withinMs } = request;
    // The first plan waits for the first training, so it is late anyway and may as well be a good one.
    const deadline = new Deadline(this.learner.beliefs.length > 0 ? withinMs : Infinity);
    this.observe(request.records);
    // The model that served a reference move has not seen all the initial sections.
    if (this.provisional && goal === 'explore') {
      this.provisional = false;
      this.learner.restart();
    }
    await this.examine(goal === 'explore', realTime);
    const { history, linearModels } = this.learner;
    // On another unit, all but the cycle is planned as in a campaign.
    const verification = history.verifying || goal === 'verify' ? this.verification : undefined;
    if (!this.examiner.asking && !this.examiner.unsure && verification?.claimsTraining())
      this.learner.relearn();
    // Each verification has a cycle of its own.
    const stream = verification ? [-5, this.verifications, verification.ends.length] : [];
    const forecaster = this.forecasting.forecaster(request, goal);
    const wayOut = history.wayOutFrom(from);
    const chooser = new Chooser({
      forecaster,
      routes: this.routes,
      from,
      wayOut,
      levels: request.levels ?? [],
      alpha,
      deadline,
      linearModels,
      history,
      verification,
      examiner: this.examiner,
      criterion: () => this.targets.criterion(forecaster, history, from),
      random: new Random(this.settings.seed, history.samples, ...stream),
    });
    // A question or an answer makes the run ask for something else, so this plan will not be used.
    const outdated = this.examiner.asking ? leadsOut(goal) : goal === 'reference';
    const { paths, choice, cycleRows }: Chosen = outdated ? chooser.hold() : chooser[goal]();
    const assessment = scoped(() => assess(new Outlook(forecaster, paths[0])));
    const plan = {
      ...assessment,
      alpha,
      choice,
      candidates: chooser.candidates,
      planningMs: deadline.spentMs,
      ...(cycleRows && { cycleRows }),
    };
    // New readings may spoil every section that leads on, and seldom the one that leads back.
    const back = goal === 'explore' && wayOut.length > 0 ? [wayOut] : [];
    const alternatives = [...paths.slice(1).map(({ move }) => move), ...back];
    return this.reply({ move: paths[0].move, plan, alternatives });
  }

  async recheck(
    request: Request & { proposal: Proposal; goal?: Goal },
  ): Promise<Reply<Proposal | undefined>> {
    const { proposal, alpha, goal = 'explore' } = request;
    const { choice, risk } = proposal.plan;
    this.observe(request.records);
    const { asking } = this.examiner;
    this.examiner.examine();
    if (asking !== this.examiner.asking) return this.reply(undefined);
    const forecaster = this.forecasting.forecaster(request, goal);
    const needsRoute = choice === 'best' && leadsOut(goal) && Chooser.keepsRoutes(this.settings);
    const fallback = choice === 'least-risk' || choice === 'start-region' || choice === 'new-level';
    // The best section tends to lie right at the allowed risk, so new readings often tip it over.
    for (const move of [proposal.move, ...proposal.alternatives]) {
      const [given] = forecaster.paths([move]);
      // A move that was chosen as the least bad is given up only if it has newly passed α.
      const stillGood = fallback
        ? [{ path: given, result: scoped(() => assess(new Outlook(forecaster, given))) }].filter(
            ({ result }) => risk >= alpha || result.risk < alpha,
          )
        : safeEndings(forecaster, given, alpha, assess);
      for (const { path, result } of stillGood)
        if (!needsRoute || this.routes.leadFrom(forecaster, path, alpha))
          return this.reply({ ...proposal, move: path.move, plan: { ...proposal.plan, ...result } });
    }
    return this.reply(undefined);
  }

  async escape(request: Request): Promise<Reply<Move>> {
    this.observe(request.records);
    const forecaster = this.forecasting.forecaster(request, 'retreat');
    const at = endOf(request.committed);
    // Only known ground qualifies: a violation will just have shown the model to be wrong about the rest.
    const moves = andHalfWay(at, [
      lastRest(this.learner.history, request.from),
      safePoint(this.settings),
    ]).map((target) => towards(this.campaign, at, target));
    const [{ move, wayOut = [] }] = leastRisky(forecaster, forecaster.paths(moves));
    return this.reply([...move, ...wayOut]);
  }

  async conclude(records: JournalRecord[]): Promise<Reply<void>> {
    this.observe(records);
    // It is too late to ask the rig, but not to keep doubtful readings out of the model.
    if (!this.examiner.asking) this.examiner.examine();
    if (!this.learner.history.verifying) this.learner.conclude();
    return this.reply(undefined);
  }

  async finish(records: JournalRecord[], report: (progress: Progress) => void): Promise<Reply<void>> {
    this.free();
    this.observe(records);
    const { history } = this.learner;
    if (this.verification) {
      const check = this.verification.check(
        this.verification.foreignModel ?? this.verified ?? modelOf(history),
        history,
        this.examiner.cooledAges,
      );
      return { notes: [{ type: 'check', check }], result: undefined };
    }
    const model = await this.withCrew((crew) => finalModel(history, crew, report));
    const notes: JournalRecord[] = model ? [{ type: 'model', model }] : [];
    return { notes: [...notes, ...hintEvents(history, model)], result: undefined };
  }

  free(): void {
    this.targets.free();
    this.learner.free();
  }

  private get campaign(): Timed {
    return timed(this.settings, this.learner.history.findings);
  }

  private observe(records: JournalRecord[]): void {
    const { history } = this.learner;
    const known = history.examples.at(-1)?.index ?? -1;
    for (const record of records) this.recall(record);
    if (records.length > 0) this.learner.observe();
    const unsettling = history.examples
      .slice(history.examples.findLastIndex(({ index }) => index <= known) + 1)
      .some(({ violation, surprise }) => violation || surprise?.some((z) => z > UNSETTLING));
    if (unsettling) this.routes.doubt();
  }

  /** The latest samples are looked at before a training may explain them away. */
  private async examine(exploring: boolean, realTime: boolean): Promise<void> {
    const { learner, examiner } = this;
    const { asking } = examiner;
    if (learner.beliefs.length === 0 || learner.relearning) await this.keepTrained(realTime);
    examiner.examine();
    if (asking !== examiner.asking) this.routes.doubt();
    if (examiner.asking ? learner.relearning : exploring) await this.keepTrained(realTime, !examiner.unsure);
  }

  private async keepTrained(realTime: boolean, mayStart = true): Promise<void> {
    const trained = await this.learner.keepTrained(realTime, mayStart);
    if (!trained) return;
    this.routes.doubt();
    this.forecasting.renew();
    this.targets.renew(this.learner.beliefs, trained.more);
  }

  private reply<T>(result: T): Reply<T> {
    const notes = this.learner.takeNotes();
    // What is trained for a verification's safety must not change the campaign's model.
    const kept = notes.filter(
      ({ type }) => !this.learner.history.verifying || type === 'question' || type === 'answer',
    );
    return { notes: kept, result };
  }
}
