// What a verification is to drive. No bench is touched here.
import { basename } from 'node:path';
import {
  leastCycleSamples,
  rowsIn,
  usualCycleSamples,
  type CycleRequest,
  type ProfilePreview,
  type ProfileSource,
} from '../../shared/figures/cycle.ts';
import { usualPoint } from '../../shared/api/description.ts';
import { givenOf } from '../../shared/rig/channels.ts';
import { isStill } from '../../shared/figures/evidence.ts';
import { shortfallsOf } from '../../shared/figures/verdict.ts';
import { InputError } from '../../shared/basics/errors.ts';
import type { Cycle } from '../../shared/formats/journal.ts';
import { Tally } from '../../shared/figures/tally.ts';
import { thinned } from '../../shared/basics/thinning.ts';
import { rangesText } from '../../shared/wording/verdict.ts';
import { percent } from '../../shared/wording/words.ts';
import { readCampaign } from '../journal/folder.ts';
import { localPlanner } from '../campaign/in-memory.ts';
import { requireModelToVerify } from '../campaign/resuming.ts';
import { History } from '../learning/online/history.ts';
import { exploredOf, motionOf } from '../learning/judging/motion.ts';
import { Predictor } from '../model/predictor.ts';
import { readProfile } from './profiles.ts';
import { openSource } from './sources.ts';

const STRETCHES = 400;

/** Says beforehand if bench time would go on a run that cannot pass. */
function judged(cycle: Cycle, history: History, notes: string[] = []) {
  const { samples: wanted, profile } = cycle;
  const { rows = [], atRisk = [] } = profile ?? {};
  const run = rows.filter((_, k) => !atRisk.some(({ from, to }) => from <= k && k < to));
  const shortfalls = shortfallsOf({
    samples: wanted - rowsIn(atRisk),
    least: leastCycleSamples(history.campaign, history.findings),
    leftOut: rowsIn(atRisk) / wanted,
    still: profile !== undefined && isStill(motionOf(run, exploredOf(history))),
  });
  const canPass = shortfalls.length === 0;
  const hopeless = `This verification cannot pass: ${shortfalls.join('; ')}.`;
  return { cycle, canPass, notes: canPass ? notes : [hopeless, ...notes] };
}

/** A profile is checked against the safety model. `notes` say what becomes of it. */
async function checkedCycle(folder: string, { samples, profile }: CycleRequest) {
  const { campaign, records } = readCampaign(folder);
  const [tally, planner] = [new Tally(campaign), profile && localPlanner(campaign)];
  const history = new History(campaign);
  try {
    for (const record of records) {
      for (const taker of [tally, history]) taker.take(record);
      planner?.recall(record);
    }
    requireModelToVerify(folder, tally.figures);
    if (!profile || !planner) {
      const cycle: Cycle = { samples: samples ?? usualCycleSamples(campaign, tally.figures.findings) };
      return judged(cycle, history);
    }
    const { rows, notes } = readProfile(campaign, profile, samples);
    const atRisk = await planner.atRisk(rows);
    if (atRisk.length > 0)
      notes.unshift(
        `${percent(rowsIn(atRisk) / rows.length, 2)} of the profile would be at risk, and is not run: ${rangesText(atRisk, campaign.samplePeriodMs)}. ` +
          'There it nears a limit, or leaves the ground that the model knows to be safe.',
      );
    const cycle: Cycle = { samples: rows.length, profile: { source: basename(profile.path), rows, atRisk } };
    return judged(cycle, history, notes);
  } finally {
    planner?.free();
  }
}

export async function cycleFor(
  folder: string,
  request: CycleRequest,
): Promise<{ cycle: Cycle; notes: string[] }> {
  const { cycle, notes } = await checkedCycle(folder, request);
  if (rowsIn(cycle.profile?.atRisk ?? []) < cycle.samples) return { cycle, notes };
  throw new InputError(`${request.profile?.path}: all of the profile would be at risk, so nothing was run`);
}

export async function previewProfile(
  folder: string,
  request: CycleRequest & { profile: ProfileSource },
): Promise<ProfilePreview> {
  const { cycle, notes, canPass } = await checkedCycle(folder, request);
  const { rows, atRisk } = cycle.profile!;
  const predictor = new Predictor(openSource(folder).model());
  try {
    // The disturbances are taken to stay as they last were.
    const disturbances = usualPoint(predictor.model.inputs).slice(rows[0].length);
    const { mean } = predictor.simulate(rows.map((inputs) => givenOf({ inputs, disturbances })));
    const lines = (table: number[][]) =>
      table[0].map((_, c) =>
        thinned((k) => table[k][c], 0, table.length, STRETCHES).map((k) => ({
          x: (k * predictor.model.samplePeriodMs!) / 1000,
          y: table[k][c],
        })),
      );
    return { samples: rows.length, atRisk, canPass, inputs: lines(rows), outputs: lines(mean), notes };
  } finally {
    predictor.free();
  }
}
