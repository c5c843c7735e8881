// `status` and `stop`: a run as another terminal or program sees it.
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, messageOf } from '../../shared/basics/errors.ts';
import type { Ending } from '../../shared/formats/journal.ts';
import type { Campaign } from '../../shared/settings/campaign.ts';
import { worstOf, type SafeOutcome, type SafeState } from '../../shared/wording/safe-state.ts';
import { ask, cardsFor, type Answer } from '../campaign/process/control.ts';
import { makeSafe } from '../campaign/rescue.ts';
import { makeFolderSafe } from '../campaign/stored-rig.ts';
import { journalFile, requireCampaign } from '../journal/folder.ts';
import { glanceAt, type Glance } from '../journal/glance.ts';
import { holderOf, isHeldElsewhere } from '../journal/lock.ts';

const POLL_MS = 50;
/** How often a run may fail to answer, one time after another, before it is taken for frozen. */
const SILENCES = 3;
/** The host of a run that has died makes its bench safe, and has so long to do that and say so. */
const RESCUE_MS = 8000;

export interface RunReport {
  /** `finishing`: the safe sequence is over, and the model is being chosen or judged. `unreachable`: the folder is held by a process that does not answer. */
  state: 'connecting' | 'running' | 'paused' | 'stopping' | 'finishing' | 'ended' | 'crashed' | 'unreachable';
  /** True for as long as the bench may be on. */
  armed: boolean;
  safeState: SafeState | null;
  outcome: Ending['outcome'] | null;
  reason: string | null;
  /** Begun, after the initial ones. */
  sections: number;
  samples: number;
}

export function reportOn(state: RunReport['state'], glance: Glance): RunReport {
  const { begun, safeState, ending, explored, samples } = glance;
  return {
    state,
    armed: begun && (safeState ?? 'unconfirmed') === 'unconfirmed',
    safeState: safeState ?? null,
    outcome: ending?.outcome ?? null,
    reason: ending?.reason ?? null,
    sections: explored,
    samples,
  };
}

function stateOf({ state, armed, safeState }: Extract<Answer, { armed: boolean }>): RunReport['state'] {
  if (safeState) return 'finishing';
  if (state === 'ending' || state === 'stopping') return 'stopping';
  return armed ? state : 'connecting';
}

export async function runReport(folder: string): Promise<RunReport> {
  const answers = await Promise.all(cardsFor(folder).map((card) => ask(card, 'status')));
  const heard = answers.filter((answer) => typeof answer === 'object');
  const run = heard.find((answer) => 'armed' in answer);
  if (run) {
    return reportOn(stateOf(run), { ...run, begun: run.armed || run.safeState !== undefined });
  }
  const connecting = heard.some(({ state }) => state === 'connecting');
  const silent = answers.includes('silent');
  if (!connecting && !silent) requireCampaign(folder);
  // Asked first, since a run ends its journal before it lets the folder go.
  const held = silent || holderOf(folder) !== undefined;
  const glance = glanceAt(journalFile(folder));
  // How the run before it ended says nothing of this one.
  if (connecting) return { ...reportOn('connecting', glance), safeState: null, outcome: null, reason: null };
  return reportOn(glance.ending ? 'ended' : held ? 'unreachable' : 'crashed', glance);
}

/** Gives the run's answer once it is safe or cancelled, or how it was lost before that. */
async function stopOne(card: string): Promise<Answer | 'silent' | undefined> {
  let connecting: { settings?: Campaign } | undefined;
  for (let silences = 0; ; await sleep(POLL_MS)) {
    const answer = await ask(card, 'stop');
    silences = answer === 'silent' ? silences + 1 : 0;
    if (!answer) return connecting && { ...connecting, state: 'cancelled' };
    if (answer === 'silent' ? silences === SILENCES : isOver(answer)) return answer;
    if (answer !== 'silent' && answer.state === 'connecting') connecting = answer;
  }
}

const isOver = (answer: Answer): boolean =>
  'armed' in answer ? answer.safeState !== undefined : answer.state !== 'connecting';

export interface Stopped extends SafeOutcome {
  /** What became of the run, in words. */
  story: string;
}

/** It stops no other campaign's run, which may have the bench by now. */
const makeSafeIfFree = (campaign: Campaign, beforeArming = false) =>
  makeSafe(campaign, { takeOver: false, beforeArming });

/** With no run to ask: the journal's word, or else the safe state from here. */
async function withoutRun(folder: string, story: string): Promise<Stopped> {
  requireCampaign(folder);
  for (const deadline = performance.now() + RESCUE_MS; ; await sleep(4 * POLL_MS)) {
    const holder = holderOf(folder);
    const { ending, safeState } = glanceAt(journalFile(folder));
    if (!holder && safeState && (ending || safeState !== 'unconfirmed')) return { story, safeState };
    try {
      if (holder)
        throw new Error(
          `It is in use by ${holder}, which cannot be reached from here. Stop it where it was started`,
        );
      const outcome = await makeFolderSafe(folder, undefined, makeSafeIfFree);
      return { ...outcome, story: 'The run was cut off, so the safe state was sent from here.' };
    } catch (error) {
      if (isHeldElsewhere(folder) || performance.now() > deadline) throw notShownSafe(folder, error);
    }
  }
}

const notShownSafe = (folder: string, error: unknown) =>
  new Error(`${folder}: the bench is not known to be safe. ${messageOf(error).replace(/\.?$/, '.')}`);

/** Resolves when the bench's safe sequence is over, whatever came of it. The final model is not waited for. */
export async function stopRun(folder: string): Promise<Stopped> {
  const answers = await Promise.all(cardsFor(folder).map(stopOne));
  const heard = answers.filter((answer) => typeof answer === 'object');
  const outcomes = heard.flatMap((one) => ('armed' in one ? { safeState: one.safeState! } : []));
  if (outcomes.length > 0) return { ...worstOf(outcomes), story: 'The run is stopped.' };
  const cancelled = heard.some(({ state }) => state === 'cancelled');
  const story = cancelled ? 'The run was stopped while connecting. Nothing was armed.' : 'The run is over.';
  const settings = heard.flatMap((one) => ('settings' in one && one.settings) || []).at(0);
  try {
    if (answers.includes('silent')) {
      const outcome = await makeFolderSafe(folder);
      return { ...outcome, story: 'The run does not answer, so the safe state was sent from here.' };
    }
    if (settings) return { ...(await makeSafeIfFree(settings, true)), story };
  } catch (error) {
    throw error instanceof InputError ? notShownSafe(folder, error) : error;
  }
  return withoutRun(folder, story);
}
