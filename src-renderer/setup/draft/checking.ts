// Checks a draft, whole and in parts, and finds the field that each problem belongs to.
import { campaignSchema, type Campaign } from '../../../shared/settings/campaign.ts';
import { checkEnvelope, checkFormulas } from '../../../shared/settings/cell.ts';
import { overlapsOf } from '../../../shared/settings/bench/modbus-checks.ts';
import { check, type Problem } from '../../../shared/settings/problems.ts';
import { neutral } from './defaults.ts';
import { deviceSoFar, placeIn, stationsOf } from './devices.ts';
import { mapField, settingsOf, type Draft, type DraftChannel, type Settings } from './draft.ts';
import { keyOf, plain, valueAt } from './paths.ts';
import { ROLES } from './roles.ts';
import { wordedForForm } from '../form/wording.ts';

const checkPart = (part: object) => check(campaignSchema, { ...neutral, ...part });
const checkRig = ({ bench, inputs, disturbances, outputs, monitors }: Settings) =>
  checkPart({ bench, inputs, disturbances, outputs, monitors });

/** Enough for a connection test and for Make safe. Neither needs lags, the envelope, or a start region beyond the safe point. */
export function forConnecting({
  name,
  bench,
  inputs,
  disturbances,
  outputs,
  monitors,
  samplePeriodMs,
  settleMs,
}: Settings): Campaign | undefined {
  const rig = {
    bench,
    settleMs,
    monitors,
    disturbances: disturbances?.map((disturbance) => ({ ...disturbance, lags: undefined })),
    inputs: inputs.map(({ start, ...input }) => ({
      ...input,
      lags: undefined,
      start: { ...(start as object), min: input.safe, max: input.safe },
    })),
    outputs: outputs.map((output) => ({
      ...output,
      lags: undefined,
      model: undefined,
      safety: undefined,
      lambda: undefined,
    })),
  };
  return checkPart({ ...rig, name: name ?? neutral.name, samplePeriodMs }).value;
}

/** The same, and all else that bears on a run in which nothing is planned. */
export function forManualMode(settings: Settings): Campaign | undefined {
  const { envelope, retreatTimeoutMs, searchTimeoutMs, stopTimeoutMs, seed, meta } = settings;
  const rig = forConnecting(settings);
  return (
    rig && checkPart({ ...rig, envelope, retreatTimeoutMs, searchTimeoutMs, stopTimeoutMs, seed, meta }).value
  );
}

/** Enough for a rehearsal, which needs no bench. */
export const forRehearsing = (settings: Settings): Campaign | undefined =>
  check(campaignSchema, { ...settings, bench: neutral.bench }).value;

/** Enough to work out the risk and the time. */
export const forEstimating = (settings: Settings): Campaign | undefined =>
  forRehearsing({
    ...settings,
    name: neutral.name,
    meta: undefined,
    envelope: undefined,
    disturbances: undefined,
    monitors: undefined,
    inputs: neutral.inputs.map((input) =>
      settings.inputs.some(({ lags }) => lags) ? { ...input, lags: [0] } : input,
    ),
    outputs: settings.outputs.map(({ unit, min, max }, j) => ({ name: `${j}`, unit, min, max })),
  });

/** The schema compares fields only once all have the right type, so one gap would hide every such problem. */
function problemsOfChannels(settings: Settings): Problem[] {
  return ROLES.flatMap((role) =>
    (settings[role] ?? []).flatMap((channel, i) =>
      checkPart({
        [role]: [
          plain({
            ...channel,
            name: 'alone',
            formula: undefined,
            ...(role !== 'inputs' && { lags: undefined }),
          }),
        ],
      }).problems.map(({ path, message }) => ({
        path: path.with(1, i),
        message,
      })),
    ),
  );
}

/** Formulas need only the channels' names, so they are checked whatever else is missing. */
function problemsOfFormulas(draft: Draft): Problem[] {
  const named = ROLES.map((role) => [
    role,
    draft[role].map(({ name = '', formula, safe }) => ({ name, formula, safe })),
  ]);
  const rig = { envelope: draft.envelope, ...Object.fromEntries(named) } as Campaign;
  const hasSafePoint = draft.inputs.every(({ safe }) => typeof safe === 'number');
  const problems: Problem[] = [];
  for (const checkOne of [checkEnvelope, checkFormulas])
    checkOne(rig, (path, message) => problems.push({ path, message }));
  return problems.filter(({ message }) => hasSafePoint || !message.startsWith('does not hold'));
}

/** The schema has one complaint for both trip levels. */
function tripProblems({ path }: Problem, output: DraftChannel): Problem[] {
  return (['min', 'max'] as const).flatMap((end) => {
    const [level, limit] = [output.trip?.[end], output[end]];
    const [beyond, which, sign] = end === 'max' ? ['above', 'upper', 1] : ['below', 'lower', -1];
    const at = (message: string) => ({ path: [...path, end], message });
    if (typeof level === 'string') return at(`must be a number, not "${level}"`);
    if (level === undefined || typeof limit === 'string' || path[0] === 'monitors') return [];
    if (limit === undefined) return at(`needs the ${which} limit`);
    return sign * (level - limit) > 0 ? [] : at(`must be ${beyond} the ${which} limit (${limit})`);
  });
}

/** From its place in the settings to its place in the draft. */
function placed(problem: Problem, draft: Draft): Problem[] {
  const { path, message } = problem;
  const [first, second, third] = path;
  if ((first === 'outputs' || first === 'monitors') && third === 'trip' && path.length === 3) {
    const levels = tripProblems(problem, draft[first][Number(second)]);
    return levels.length > 0 ? levels : [problem];
  }
  const station = stationsOf(draft).find(({ path: base }) => base.every((key, i) => key === path[i]));
  if (station) {
    const [field, name, ...within] = path.slice(station.path.length);
    const own = station.channels.findLast(
      ({ side, channel }) => field === mapField(station.device.driver, side) && (channel.name ?? '') === name,
    );
    if (own) return [{ path: [...own.path, ...within.filter((key) => typeof key !== 'number')], message }];
    // A sequence of steps is one field, and so are a frame's other signals.
    if (field === 'others')
      return [{ path: [...station.path, field], message: `${name ?? ''} ${message}`.trim() }];
    if (field === 'enable' && (name === 'on' || name === 'off'))
      return [{ path: [...station.path, field, name], message }];
  }
  // A list of lags or of commands is one field.
  return [{ path: path.length > 2 && typeof path.at(-1) === 'number' ? path.slice(0, -1) : path, message }];
}

/** Among the registers that have been typed so far, whatever else is missing. */
export const overlapsIn = (draft: Draft): (Problem & { doubtful: boolean })[] =>
  stationsOf(draft).flatMap((station) => {
    const device = station.device.driver === 'modbus' ? deviceSoFar(station, { anywhere: true }) : undefined;
    const overlaps = device?.driver === 'modbus' ? overlapsOf(device) : [];
    return overlaps.map((overlap) => ({ ...overlap, path: placeIn(station, overlap.path) }));
  });

/** At most one problem a field, by the key of the field's path in the draft. */
export function problemsOf(draft: Draft): Map<string, Problem> {
  const settings = settingsOf(draft);
  const whole = check(campaignSchema, settings).problems;
  const all =
    whole.length > 0
      ? [
          ...whole,
          ...checkRig(settings).problems,
          ...problemsOfChannels(settings),
          ...problemsOfFormulas(draft),
        ]
      : [];
  const byField = new Map<string, Problem>();
  for (const problem of [
    ...all.flatMap((found) => placed(found, draft)),
    ...overlapsIn(draft).filter(({ doubtful }) => !doubtful),
  ]) {
    const { path } = problem;
    if (!byField.has(keyOf(path)))
      byField.set(keyOf(path), { path, message: wordedForForm(problem, valueAt(draft, path)) });
  }
  return byField;
}
