// Decides what the bench does next, and takes it through that sample by sample.
import { excess, violates } from '../../shared/rig/limits.ts';
import { safePoint } from '../../shared/settings/campaign.ts';
import { isOver } from '../../shared/figures/cycle.ts';
import { timed, type Timed } from '../../shared/formats/findings.ts';
import { isBeforeCycle, isStarting } from '../../shared/figures/tally.ts';
import { onlyVerifies } from '../../shared/figures/verifications.ts';
import type { Plan, SectionKind } from '../../shared/formats/journal.ts';
import { samePoint, type Move } from '../../shared/rig/space.ts';
import { wayBetween } from '../../shared/rig/ways.ts';
import type { Reading } from '../bench/bench.ts';
import type { Goal } from '../planner/goals.ts';
import { initialSection } from '../planner/moves/initial.ts';
import { endOf, rampWithinSteps } from '../planner/moves/sections.ts';
import { Fault, unlessAborted } from './fault.ts';
import type { Bounds } from './gate.ts';
import type { Pipeline, Ready } from './pipeline.ts';
import type { PlannerLink } from './planner-link.ts';
import { Sampler, type Sampling } from './sampler.ts';
import { Tether } from '../planner/moves/tether.ts';
import { Homing } from './homing.ts';
import { methodOf } from '../../shared/settings/methods.ts';
import { levelsOf } from '../../shared/figures/levels.ts';
import { Setbacks } from './setbacks.ts';

/** A reading this many predicted deviations nearer to a limit than its prediction is a surprise. */
const SURPRISE = 5;
/** After this many violations on the way home, the bench's own way to its safe state is the better one. */
const HOME_ATTEMPTS = 4;

export interface Equipment extends Sampling {
  planner: PlannerLink;
  /** Present on a real clock. */
  pipeline?: Pipeline;
}

interface Section {
  kind: SectionKind;
  move: Move;
  plan?: Plan;
  escapes?: Ready['escapes'];
  late?: true;
}

type Step = Goal | 'initial' | 'way-out' | 'pause' | 'done';

export class Conductor {
  /** Where the bench will come to rest, while it is in a passage: on a section that begins or ends where it cannot stay. */
  restAhead?: number[];
  private readonly sampler: Sampler;
  private readonly setbacks: Setbacks;
  private readonly tether: Tether;
  private readonly homing: Homing;
  /** What to do at once if the latest sample turns out to violate a limit. */
  private escape?: Move;
  /** What leads from the latest section's end to inputs that may be held. Empty if its own last inputs may. */
  private wayOut: Move = [];
  private plannerFault?: Fault;
  private homeViolations = 0;
  /** Whether a reference move has begun, and has not been broken off. */
  private referring = false;

  constructor(private readonly kit: Equipment) {
    this.sampler = new Sampler(kit);
    this.setbacks = new Setbacks(kit);
    this.tether = new Tether(kit.campaign, kit.rest.outputs);
    this.homing = new Homing(kit.rest.outputs);
  }

  /** Resolves with the bench back at the safe point, still armed. Throws if the run must end where it is. */
  async conduct(): Promise<void> {
    for (let step; (step = this.nextStep(this.at)) !== 'done';) {
      if (this.plannerFault && step !== 'way-out') break;
      const section = this.sectionAtHand(step) ?? (await this.awaitSection(step));
      if (section) await this.execute(section);
    }
    if (this.plannerFault) throw this.plannerFault;
    for (const words of this.homing.leftInWords(this.campaign, levelsOf(this.campaign, this.figures)))
      this.kit.logbook.event('warning', 'level-left', words);
    if (this.blind && !this.kit.orders.stopping)
      throw new Fault(
        'start-tells-nothing',
        `The start region is too small or the initial sections are too short to tell anything: in ${this.figures.samples} samples no output answered an input beyond its noise. ` +
          'Widen "start", raise "start.maxStep" or "initialSections", or lengthen "samplePeriodMs" for a slow rig. ' +
          `If ${this.campaign.outputs.map(({ name }) => name).join(' or ')} should have moved, check its sensor.`,
      );
  }

  /**
   * Whether the bench can do without a planner that has failed until it is at rest, where the run then ends. The bench's own
   * way to its safe state has been checked from nowhere, and the way out has been.
   */
  outlasts(error: unknown): boolean {
    if (!(error instanceof Fault && error.code === 'planner' && this.restAhead)) return false;
    this.plannerFault ??= error;
    return true;
  }

  private get at(): number[] {
    return this.sampler.at;
  }

  private get violation() {
    return this.sampler.supervisor.violation;
  }

  private get figures() {
    return this.kit.logbook.tally.figures;
  }

  private get campaign(): Timed {
    return timed(this.kit.campaign, this.figures.findings);
  }

  private get blind(): boolean {
    return this.figures.findings?.known === 'nothing';
  }

  private get inStartRegion(): boolean {
    return isStarting(this.figures) && !onlyVerifies(this.figures);
  }

  /** From the end of the latest section, only another one that leads on may take the place of its way out. */
  private nextStep(from: number[], wayOut = this.wayOut): Step {
    const step = this.violation.needsRetreat ? 'retreat' : this.wantedStep(from);
    if (step === 'retreat' || wayOut.length === 0) return step;
    const leadsOn = step === 'explore' || step === 'verify' || (step === 'reference' && this.referring);
    return leadsOn && !this.plannerFault ? step : 'way-out';
  }

  private wantedStep(from: number[]): Step {
    const { campaign, orders, policy } = this.kit;
    const { initial, explored, verifying, question } = this.figures;
    const initialLeft = initial < campaign.initialSections;
    const cycling = verifying && !isBeforeCycle(this.figures);
    const enough = !verifying && (explored >= campaign.sections || policy.budgetSpent);
    const over = cycling ? isOver(verifying) : !initialLeft && (enough || this.blind);
    const home = samePoint(from, safePoint(campaign));
    if (orders.stopping || (over && !question))
      return home && !this.homing.isOwed(policy.levels) ? 'done' : 'home';
    // With a sensor in doubt, the run pauses in the start region and not where it is.
    if (question && !this.referring && !home) return 'home';
    if (orders.paused) return 'pause';
    if (question) return 'reference';
    return cycling ? 'verify' : initialLeft ? 'initial' : 'explore';
  }

  /** The planner's goal for a step, unless the step can do without a model. */
  private goalOf(step: Step): Goal | undefined {
    if (step === 'home' || step === 'retreat') return this.inStartRegion ? undefined : step;
    return step === 'explore' || step === 'verify' || step === 'reference' ? step : undefined;
  }

  /** The section for `step`, if it can start without waiting. */
  private sectionAtHand(step: Step): Section | undefined {
    const { campaign, pipeline, gate } = this.kit;
    const goal = this.goalOf(step);
    if (step === 'way-out') return { kind: step, move: this.wayOut };
    if (step === 'initial') {
      const turns = methodOf(campaign).looksAhead ? this.tether.directions() : [];
      return { kind: step, move: initialSection(campaign, gate.position, this.figures.initial, turns) };
    }
    if ((step === 'home' || step === 'retreat') && !goal) {
      const { sectionSamples } = timed(campaign);
      const move = wayBetween(
        gate.spaces['start region'],
        gate.position,
        safePoint(campaign),
        sectionSamples,
        gate.trail,
      );
      if (move) return { kind: step, move };
      throw new Fault(
        'no-way-home',
        'No way within the envelope leads back to the safe point, so the bench was sent to its own safe state.',
      );
    }
    if (step === 'retreat' && pipeline && this.escape)
      return { kind: step, move: gate.spaces.ranges.confine(gate.position, this.escape) };
    const ready = goal && pipeline?.take(goal, this.at, this.figures.samples);
    return ready && { kind: goal, ...ready };
  }

  /** A simulation just waits. A real bench takes its way out or holds its inputs, and is watched as closely as ever. */
  private async awaitSection(step: Step): Promise<Section | undefined> {
    const { pipeline, planner, orders, signal } = this.kit;
    if (pipeline)
      return this.wayOut.length > 0 ? { kind: 'way-out', move: this.wayOut, late: true } : this.hold(step);
    const goal = this.goalOf(step);
    if (!goal) return void (await unlessAborted(orders.changed(), signal));
    const proposal = await planner.plan(goal, { from: this.at, committed: [] }).catch((error: unknown) => {
      if (!this.outlasts(error)) throw error;
    });
    return proposal && this.nextStep(this.at) === step ? { kind: goal, ...proposal } : undefined;
  }

  private async hold(step: Step): Promise<Section | undefined> {
    const { logbook } = this.kit;
    logbook.write({ type: 'section', kind: step === 'pause' ? 'pause' : 'hold', inputs: [this.at] });
    let next: Section | undefined;
    let unsafe = false;
    do {
      await this.sample(this.at);
      unsafe ||= this.violation.beyond;
    } while (this.nextStep(this.at) === step && !(next = this.sectionAtHand(step)));
    logbook.write({ type: 'result', unsafe, interrupted: false });
    return next;
  }

  private async execute({ kind, move, plan, escapes, late }: Section): Promise<void> {
    const { logbook, pipeline, gate } = this.kit;
    const { campaign, at: origin } = this;
    const lastRest = endOf([origin, ...this.wayOut]);
    const begunInPassing = this.wayOut.length > 0;
    this.wayOut = plan?.wayOut?.inputs ?? [];
    this.restAhead = [...(begunInPassing ? move : []), ...this.wayOut].at(-1);
    gate.requireAllowed([...move, ...this.wayOut], this.boundsFor(plan));
    this.setbacks.record({ type: 'section', kind, inputs: move, plan, ...(late && { late }) });
    this.referring = kind === 'reference';
    if (kind === 'home' && !this.figures.question) this.homing.begin(this.kit.policy.levels);
    let [unsafe, crossed, nearing, k] = [false, false, false, 0];
    for (; k < move.length && !crossed && !nearing; k++) {
      this.escape =
        kind === 'retreat'
          ? undefined
          : (escapes?.[k] ?? rampWithinSteps(campaign.inputs, move[k], lastRest, campaign.sectionSamples));
      const { outputs } = await this.sample(move[k], move.slice(k));
      if (kind === 'initial') this.tether.take(move[k], outputs);
      const surprising = plan !== undefined && this.surprising(outputs, plan.mean[k], plan.sd[k]);
      if (surprising) pipeline?.distrust();
      // The rig may be another one, so a reference move stops once it has used half the room that it should have had.
      nearing =
        surprising &&
        kind === 'reference' &&
        campaign.outputs.some(
          (output, j) => excess(output, outputs[j]) > excess(output, plan.mean[k][j]) / 2,
        );
      unsafe ||= violates(campaign.outputs, outputs);
      // A retreat is not begun anew by a reading that flickers.
      crossed = this.sampler.crossed && kind !== 'retreat';
    }
    logbook.write({ type: 'result', unsafe, interrupted: k < move.length });
    if (k === move.length) this.violation.sectionDone();
    // The way out was checked from the section's end. After a violation, the retreat takes its place.
    if (crossed) this.wayOut = [];
    else if (k < move.length && this.wayOut.length > 0)
      this.wayOut = gate.spaces.ranges.confine(gate.position, this.escape!);
    this.restAhead = this.wayOut.at(-1);
    if (kind === 'home' && crossed && ++this.homeViolations >= HOME_ATTEMPTS)
      throw new Fault(
        'no-way-home',
        `${HOME_ATTEMPTS} tries to get back to the safe point have each crossed a limit.`,
      );
  }

  private surprising(readings: number[], mean: number[], sd: number[]): boolean {
    return this.kit.campaign.outputs.some(
      (output, j) => excess(output, readings[j]) - excess(output, mean[j]) > SURPRISE * sd[j],
    );
  }

  /** `ahead` is this sample and the rest of its section. */
  private async sample(demand: number[], ahead?: Move): Promise<Reading> {
    const { campaign, pipeline } = this.kit;
    const reading = await this.sampler.take(demand, this.boundsFor(), () => {
      if (!pipeline) return;
      const leaving = ahead && this.nextStep(endOf(ahead)) === 'way-out';
      const committed = leaving ? [...ahead, ...this.wayOut] : ahead;
      const from = committed ? endOf(committed) : demand;
      const goal = this.plannerFault ? undefined : this.goalOf(this.nextStep(from, []));
      // The first training waits for a whole section's data.
      const informed = this.figures.samples >= timed(campaign).sectionSamples;
      pipeline.want(
        goal && informed ? { goal, from, ahead: committed, sample: this.figures.samples } : undefined,
      );
    });
    this.homing.outputs = reading.outputs;
    return reading;
  }

  private boundsFor(plan?: Plan): Bounds {
    return this.inStartRegion && !plan ? 'start region' : 'ranges';
  }
}
