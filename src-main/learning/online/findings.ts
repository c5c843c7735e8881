// A campaign's look at its rig: each output's structure, and the timing that follows from it.
import { methodOf } from '../../../shared/settings/methods.ts';
import { hasLimit } from '../../../shared/rig/limits.ts';
import { slowestOf, USUAL_TIMING, type Findings, type Timing } from '../../../shared/formats/findings.ts';
import type { Linear } from '../../../shared/formats/model.ts';
import { typedLagsOf } from '../../../shared/settings/campaign.ts';
import { givenOf, modelledOf, outputPlace } from '../../../shared/rig/channels.ts';
import { clamp } from '../../numerics/vectors.ts';
import { bridged, heldForIn, isFresh } from '../samples/held.ts';
import type { TrainingJob } from './job.ts';
import { hasNeared } from './recipe.ts';
import { responseOf, TRUSTED, type Response } from '../structure/response.ts';
import { placesOf, sizeOf, spansOf, type Span } from '../samples/spans.ts';
import type { Sensor, Spike } from '../samples/spikes.ts';
import { evidenceFor, integration, reconsider, survey, type Evidence } from '../structure/survey.ts';
import { tasksFor, type Task } from '../samples/task.ts';
import { computedFor } from './computed.ts';
import { coupledOf } from '../structure/coupling.ts';
import { withSuggestion } from '../hint/suggestions.ts';
import { ownSpans } from './distrust.ts';
import { readsOutputs, type Dependence, type Lags } from '../structure/dependence.ts';

/** Fewer samples than this say nothing of a structure. */
export const FEWEST_SAMPLES = 20;
/** Typed lags are contradicted when others leave this share of the error, and win by this much log likelihood. */
const CONTRADICTION = { error: 0.6, evidence: 25 };
/** After so many exploring sections the careful stride has grown to half the range, and no longer holds a run back. */
const LONGEST_CARE = 80;
/** No length follows a settling time further than this. */
const LONGEST: Timing = { section: 40, lookAhead: 400, retreat: 600 };

type Found = Findings['outputs'][number];

type Times = Pick<Found, 'deadTimes' | 'settling'>;

export interface Look {
  findings: Findings;
  /** By output, where a linear model describes it well enough to be asked for directions. */
  linearModels: (Linear | undefined)[];
}

function contradiction(task: Task, { spans }: TrainingJob, typed: Evidence): Lags | undefined {
  const best = reconsider(task, spans, typed);
  const far =
    best.error < CONTRADICTION.error * typed.error && typed.cost - best.cost > CONTRADICTION.evidence;
  return far && String(best.lags) !== String(typed.lags) ? best.lags : undefined;
}

/** One output, the samples that are news of it, and its best structure if they are enough to tell. */
interface Inquiry {
  task: Task;
  job: TrainingJob;
  typed?: Lags;
  before?: Found;
  evidence?: Evidence;
}

/** Earlier data that differ from the rig look like a drift, so its own samples must show one too. */
function withOwnDrift(task: Task, { spans }: TrainingJob, found: Evidence): Evidence {
  const own = ownSpans(spans);
  if (!found.drifts || own.length === spans.length) return found;
  const costOf = (drifts: boolean) => evidenceFor(task, own, { ...found, drifts }, found).cost;
  const shown = sizeOf(own) >= FEWEST_SAMPLES && costOf(true) < costOf(false);
  return shown ? found : evidenceFor(task, spans, { ...found, drifts: false }, found);
}

function inquire(task: Task, job: TrainingJob, mend: (sensor: Sensor) => Spike[]): Inquiry {
  const { campaign, spans } = job;
  const given = typedLagsOf(campaign);
  const typed = given && bridged(given, task.inputCount, task.channel, task.heldFor);
  const before = job.explored > 0 ? job.findings?.outputs[task.channel - task.inputCount] : undefined;
  const varies = task.deviations[task.channel] > 0 && task.deviations.slice(0, task.inputCount).some(Boolean);
  if (sizeOf(spans) * (task.heldFor ?? 1) < FEWEST_SAMPLES || !varies) return { task, job, typed };
  const start =
    before &&
    before.heldFor === task.heldFor &&
    before.integrates ===
      integration({ ...task, integrates: before.integrates }, spans, before.lags, typed) &&
    evidenceFor(task, spans, { ...before, lags: typed ?? before.lags });
  const found = start
    ? reconsider(task, spans, start, Boolean(typed))
    : survey(task, spans, mend, typed).evidence;
  const evidence = withOwnDrift(
    task,
    job,
    typed ? found : withSuggestion(task, job.spans, found, job.suggested?.[task.channel - task.inputCount]),
  );
  return { task, job, typed, before, evidence };
}

/** Of a sensor that holds its readings, only the updates are looked at. They have no neighbours to tell a spike by. */
function inquireOfUpdates(task: Task, job: TrainingJob, mend: (sensor: Sensor) => Spike[]): Inquiry {
  const heldFor = methodOf(job.campaign).adapts && heldForIn(placesOf(job.spans), task.channel);
  if (!heldFor) return inquire(task, job, mend);
  const updates = (spans: Span[]) =>
    spansOf(placesOf(spans).filter((place) => isFresh(place, task.channel, heldFor)));
  const thinned = { ...job, spans: updates(job.spans), initial: updates(job.initial) };
  return inquire({ ...task, heldFor }, thinned, () => []);
}

/** Only measured outputs feed each other. The published methods learn each output alone. */
function coupled({ campaign, spans }: TrainingJob, tasks: Task[], inquiries: (Inquiry | undefined)[]) {
  if (typedLagsOf(campaign) || !methodOf(campaign).adapts) return inquiries;
  const measured = inquiries.map((one, j) => (campaign.outputs[j].formula ? undefined : one?.evidence));
  return inquiries.map(
    (one, j) => one && { ...one, evidence: coupledOf(tasks, spans, measured, j) ?? one.evidence },
  );
}

function conclude({ task, job, typed, before, evidence }: Inquiry): { found: Found; linear?: Linear } {
  const { campaign, spans } = job;
  const held = task.heldFor ? { heldFor: task.heldFor } : {};
  // An input that has not moved yet is still to be explored.
  const whole = (lags: Lags) => lags.map((own, c) => (c < task.inputCount && own.length === 0 ? [0] : own));
  if (!evidence) {
    const lags = typed ?? whole(task.names.map(() => []));
    return {
      found: { lags, drifts: false, deadTimes: givenOf(campaign).map(() => null), settling: 0, ...held },
    };
  }
  const { integrates } = evidence;
  const drifts = evidence.drifts && methodOf(campaign).adapts;
  const dynamics = { lags: whole(evidence.lags), drifts, ...(integrates && { integrates }) };
  const kept = String(before?.lags) === String(typed) ? before?.better : undefined;
  const better = typed && (kept ?? contradiction(task, job, evidence));
  const described = { ...dynamics, lags: better ?? dynamics.lags };
  const overall = responseOf(task, spans, described);
  // An output without memory is back within its limit on any ground that was safe before, and needs no directions.
  // An integrator's errors add up, so its free run says little of how well its directions are known.
  const trusted = integrates ? answers(overall) : overall.explained > TRUSTED;
  const guides = methodOf(campaign).adapts && readsOutputs(described.lags, task.inputCount) && trusted;
  const times = timesOf(task, job, described, overall);
  // A dead time that no response bears out would hide the input from the model just when it begins to matter.
  const lags = dynamics.lags.map((own, c) =>
    !typed && times.deadTimes[c] === null && own[0] > 0 ? [0, ...own] : own,
  );
  return {
    found: { ...dynamics, lags, ...times, ...(integrates && { rates: overall.gains }), better, ...held },
    linear: guides ? overall.linear : undefined,
  };
}

/** A linear model reads them best in the start region, where the rig is nearly linear, as far as they show there. */
function timesOf(
  task: Task,
  { initial, explored, samples, suggested }: TrainingJob,
  dynamics: Dependence,
  overall: Response,
): Times {
  const near =
    explored > 0 && sizeOf(initial) >= FEWEST_SAMPLES ? responseOf(task, initial, dynamics) : overall;
  const { deadTimes, settling } = answers(near) && !outlasts(near, sizeOf(initial)) ? near : overall;
  const late = deadTimes.map((dead, i) => dead ?? overall.deadTimes[i]);
  // Until the samples have lasted long enough to tell, the rig is taken to be at least as slow as the other unit.
  const other = { deadTimes, settling: suggested?.[task.channel - task.inputCount]?.settling ?? 0 };
  const least = outlasts(other, samples) ? other.settling : 0;
  return { deadTimes: late, settling: Math.max(settling, least, ...late.map((dead) => dead ?? 0)) };
}

function timingFor({ campaign }: TrainingJob, outputs: Found[]): Timing {
  const slowest = slowestOf({ outputs });
  const guarded = Math.max(
    0,
    ...outputs.flatMap(({ settling }, j) => (hasLimit(campaign.outputs[j]) ? settling : [])),
  );
  const length = (key: keyof Timing, wanted: number) =>
    Math.round(clamp(wanted, USUAL_TIMING[key], LONGEST[key]));
  const lookAhead = length('lookAhead', 1.5 * guarded);
  // A mean that has passed its limit stays there until it has forgotten why.
  const remembered = Math.max(
    0,
    ...computedFor(campaign).map(({ output, reach }) => (hasLimit(campaign.outputs[output]) ? reach : 0)),
  );
  if (typedLagsOf(campaign))
    return { ...USUAL_TIMING, lookAhead, retreat: USUAL_TIMING.retreat + remembered };
  return {
    section: length('section', slowest / 6),
    lookAhead,
    retreat: length('retreat', 2 * guarded) + remembered,
  };
}

export const answers = ({ deadTimes }: Times): boolean => deadTimes.some((dead) => dead !== null);

/** Whether the samples have seen too little of an output's response to tell its end. */
export const outlasts = ({ settling }: Times, samples: number): boolean => settling > samples / 2;

function knownOf(
  { campaign, explored, findings, spans, scales }: TrainingJob,
  outputs: Found[],
): Findings['known'] {
  // Typed lags say how a rig answers, and not that its sensors work.
  if (
    explored === 0 &&
    sizeOf(spans) >= FEWEST_SAMPLES &&
    scales.every(({ deviation, size }) => deviation < 1e-12 * size)
  )
    return 'nothing';
  if (typedLagsOf(campaign) || explored >= LONGEST_CARE) return 'enough';
  if (explored === 0) return outputs.some(answers) ? 'some' : 'nothing';
  const confirmed = outputs.every(
    (found, j) =>
      !hasLimit(campaign.outputs[j]) ||
      campaign.outputs[j].formula ||
      (answers(found) &&
        hasNeared(scales[j]) &&
        !outlasts(found, sizeOf(spans)) &&
        String(found.lags) === String(findings?.outputs[j].lags)),
  );
  return confirmed ? 'enough' : 'some';
}

/** A formula with a memory is forecast as it is written, so nothing is searched for. Its process only tells the one-step error. */
function followingFrom({ campaign }: TrainingJob, j: number, sources: Found[]): Found {
  const own = outputPlace(campaign, j);
  return {
    lags: modelledOf(campaign).map((_, c) => (c < outputPlace(campaign) ? [0] : c === own ? [1, 2] : [])),
    drifts: false,
    deadTimes: sources[0]?.deadTimes ?? givenOf(campaign).map(() => 0),
    settling: slowestOf({ outputs: sources }),
  };
}

export function lookAt(job: TrainingJob, mend: (sensor: Sensor) => Spike[]): Look {
  const { campaign } = job;
  const names = modelledOf(campaign).map(({ name }) => name);
  const remembering = computedFor(campaign).filter(({ reach }) => reach > 0);
  const tasks = tasksFor(names, outputPlace(campaign), job.spans, { feedback: 'auto', linearTerm: 'auto' });
  const inquiries = tasks.map((task, j) =>
    remembering.some(({ output }) => output === j) ? undefined : inquireOfUpdates(task, job, mend),
  );
  const searched = coupled(job, tasks, inquiries).map((inquiry) => inquiry && conclude(inquiry));
  const found = searched.map((look, j) => {
    if (look) return look.found;
    const { sources } = remembering.find(({ output }) => output === j)!;
    return followingFrom(
      job,
      j,
      sources.map((source) => searched[source]!.found),
    );
  });
  return {
    findings: { outputs: found, known: knownOf(job, found), timing: timingFor(job, found) },
    linearModels: searched.map((look) => look?.linear),
  };
}
