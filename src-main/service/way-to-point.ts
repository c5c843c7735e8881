// A profile that leads from the safe point to a point of rest, and stays there.
import { usualPoint } from '../../shared/api/description.ts';
import { InputError } from '../../shared/basics/errors.ts';
import { CYCLE_SAMPLES } from '../../shared/figures/cycle.ts';
import { whyNotVerifiable } from '../../shared/figures/going-on.ts';
import { Tally } from '../../shared/figures/tally.ts';
import { InputSpace, type Move } from '../../shared/rig/space.ts';
import { wayBetween } from '../../shared/rig/ways.ts';
import { inputText } from '../../shared/wording/readings.ts';
import { localPlanner } from '../campaign/in-memory.ts';
import { table } from '../export/csv.ts';
import { unlike } from '../export/samples.ts';
import { writeWhole } from '../files/disk.ts';
import type { Stored } from '../journal/folder.ts';
import { range } from '../numerics/vectors.ts';
import { requirePoint } from './describing.ts';
import { requireHarmless } from './exporting.ts';
import type { Source } from './sources.ts';

/** A profile ramps for one settling time and holds for three, and for at least so many samples. */
const LEAST = { ramp: 30, hold: 100 };
const LEAD_IN = 10;
/** The shares of the way at which a profile may stop. Any further from the point, it would say little of it. */
const STOPS = range(11).map((n) => 1 - n / LEAST.ramp);

/** The first of the profiles that a verification would run whole, if the campaign can be verified. */
async function firstRunWhole({ campaign, records }: Stored, profiles: Move[]): Promise<Move | undefined> {
  const [tally, planner] = [new Tally(campaign), localPlanner(campaign)];
  try {
    for (const record of records) {
      tally.take(record);
      planner.recall(record);
    }
    if (whyNotVerifiable(tally.figures)) return undefined;
    for (const rows of profiles) if ((await planner.atRisk(rows)).length === 0) return rows;
    return undefined;
  } finally {
    planner.free();
  }
}

/**
 * A best point often lies nearer to a limit than a verification may stay, which must keep noisy readings within it. A
 * campaign's profile then stops short. A model file has no largest steps: a verification adds them. Gives notes for the user.
 */
export async function saveWayTo(source: Source, at: number[], out: string): Promise<string[]> {
  const model = source.model();
  requirePoint(model, at);
  requireHarmless(out, [source.path]);
  const set = model.inputs.filter(({ disturbance }) => !disturbance);
  const rig = source.stored?.campaign ?? {
    ...model,
    inputs: set.map((input) => ({ min: -Infinity, max: Infinity, ...input })),
  };
  const [home, to] = [usualPoint(rig.inputs), at.slice(0, set.length)];
  const settling = model.settlingSamples ?? 0;
  const way = wayBetween(new InputSpace(rig), { at: home }, to, Math.max(LEAST.ramp, settling));
  if (!way)
    throw new InputError(
      'No way from the safe point to this one was found that keeps the ranges and the envelope.',
    );
  const profiles = STOPS.map((share) => {
    const there = [...range(LEAD_IN).map(() => home), ...way.slice(0, Math.round(share * way.length))];
    const hold = range(Math.max(LEAST.hold, 3 * settling)).map(() => there.at(-1)!);
    return [...there, ...hold].slice(0, CYCLE_SAMPLES.most);
  });
  const rows = (source.stored && (await firstRunWhole(source.stored, profiles))) ?? profiles[0];

  const { samplePeriodMs } = rig;
  const timeOf = (k: number) =>
    samplePeriodMs ? [Number(((k * samplePeriodMs) / 1000).toPrecision(12))] : [];
  const header = [...(samplePeriodMs ? [`${unlike(set)('time')} [s]`] : []), ...set.map(({ name }) => name)];
  await writeWhole(
    out,
    table(
      header,
      rows.map((row, k) => [...timeOf(k), ...row]),
    ),
  );
  if (rows === profiles[0]) return [];
  const stop = set.map((input, i) => `${input.name} ${inputText(rows.at(-1)![i], input)}`).join(', ');
  return [
    `The profile stops short of the point, at ${stop}. A verification keeps more room to the limits, and would leave out a hold that is any nearer. Its result is for where it stops.`,
  ];
}
