// What the channels must satisfy beyond the form of each field.
import { modelledOf } from '../rig/channels.ts';
import { excess, tripLevels, type Limits } from '../rig/limits.ts';
import type { Campaign, Disturbance, Input, Monitor, Output } from './campaign.ts';
import { checkLevels, refuseOutside } from './cell.ts';
import { under, type Complain } from './problems.ts';
import { ROLES, type Role } from './roles.ts';
import { eachSound, forSound, ifSound } from './sound.ts';

const ENDS = ['min', 'max'] as const;
const SIDE_WORDS = {
  min: { sign: -1, beyond: 'below', limit: 'the lower limit' },
  max: { sign: 1, beyond: 'above', limit: 'the upper limit' },
};

/** `lower` is what the lower end is called. */
function checkOrder({ min = -Infinity, max = Infinity }: Limits, lower: string, complain: Complain): void {
  if (min >= max) complain(['max'], `must be above ${lower} (${min})`);
}

function checkInput(input: Input, complain: Complain): void {
  // Nothing can be said to lie outside a range that is upside down.
  const inRange = (path: string[], value: number) =>
    input.min < input.max && refuseOutside(value, input, 'range', under(complain, ...path));
  eachSound(
    () => checkOrder(input, 'the minimum', complain),
    () => inRange(['safe'], input.safe),
    ...ENDS.map((end) => () => inRange(['start', end], input.start[end])),
    () => {
      const { min, max } = input.start;
      if (min > max) complain(['start', 'max'], `must not be below where the start region begins (${min})`);
      else if (!ifSound(() => input.min < input.max && excess(input, input.safe) > 0))
        refuseOutside(input.safe, input.start, 'start region', under(complain, 'safe'));
    },
    () => checkLevels(input, complain),
  );
}

function checkTrip(output: Output, end: keyof Limits, complain: Complain): void {
  const { trip = {} } = output;
  const level = (typeof trip === 'number' ? tripLevels(output) : trip)[end];
  if (level === undefined) return;
  const { sign, beyond, limit } = SIDE_WORDS[end];
  if (sign * (level - (output[end] ?? NaN)) > 0) return;
  if (typeof trip === 'number')
    complain(['trip'], 'must lie beyond a limit: above the upper or below the lower');
  else if (output[end] === undefined) complain(['trip', end], `needs ${limit}`);
  else complain(['trip', end], `must be ${beyond} ${limit} (${output[end]})`);
}

/**
 * A reading that is not plausible ends the run as a sensor's fault. That is safe, so a file with such a range still
 * runs, after a warning. A range that only keeps a reading from going further than it may can even be meant.
 */
function checkReach(channel: Output & Monitor, role: Role, end: keyof Limits, complain: Complain): void {
  const bound = channel.plausible?.[end];
  if (bound === undefined) return;
  const { sign, beyond } = SIDE_WORDS[end];
  const path = ['plausible', end];
  const cutsOff = (level = NaN) => sign * (level - bound) > 0;
  const early = 'or a sound reading ends the run as a sensor’s fault';
  const far = [end, end === 'max' ? 'min' : 'max'] as const;
  const cut = far.find((one) => cutsOff(channel[one]));
  if (cut) {
    const what = role === 'disturbances' ? 'the expected range' : SIDE_WORDS[cut].limit;
    return complain(path, `must be ${beyond} ${what} (${channel[cut]}), ${early}`, {
      brief: `must be ${beyond} ${what} (${channel[cut]})`,
      weight: 'tolerated',
    });
  }
  const trip = far.map((one) => tripLevels(channel)[one]).find(cutsOff);
  const level = trip === undefined ? `the limit (${bound})` : `the trip level (${trip})`;
  if (trip !== undefined || (role === 'outputs' && channel[end] === bound))
    complain(path, `does not reach ${beyond} ${level}, so a reading there counts as a sensor’s fault`, {
      brief: `does not reach ${beyond} ${level}`,
      weight: 'doubt',
    });
}

export function checkPlausible(campaign: Campaign, complain: Complain): void {
  for (const role of ['outputs', 'disturbances', 'monitors'] as const)
    forSound<Output & Monitor>(campaign[role], (channel, i) => {
      const own = under(complain, role, i);
      eachSound(
        () =>
          checkOrder(channel.plausible ?? {}, 'where the plausible range begins', under(own, 'plausible')),
        ...ENDS.map((end) => () => checkReach(channel, role, end, own)),
      );
    });
}

/** What the operator is told before arming, of plausible ranges that would end the run early. */
export function plausibleWarnings(campaign: Campaign): string[] {
  const warnings: string[] = [];
  checkPlausible(campaign, ([role, i, , end], message) => {
    const { name, plausible } = campaign[role as 'outputs'][Number(i)];
    const bound = plausible![end as keyof Limits];
    warnings.push(
      `The plausible range of ${name} ${end === 'max' ? 'ends' : 'begins'} at ${bound}. It ${message}.`,
    );
  });
  return warnings;
}

function checkNames(campaign: Campaign, complain: Complain): void {
  const names = new Set<string>();
  for (const role of ROLES)
    forSound<{ name: string }>(campaign[role], ({ name }, i) => {
      const brief = 'another channel has this name';
      if (names.has(name)) complain([role, i, 'name'], `"${name}" already names another channel`, { brief });
      names.add(name);
    });
}

function checkLags(campaign: Campaign, complain: Complain): void {
  const typed = modelledOf(campaign).find(({ lags }) => lags?.length);
  forSound(campaign.inputs, ({ lags }, i) => {
    if (typed && !lags)
      complain(
        ['inputs', i, 'lags'],
        `is missing, though ${typed.name} has lags: give every input its lags, or no channel any, and Tiptoe finds them`,
      );
  });
}

export function checkChannels(campaign: Campaign, complain: Complain): void {
  const each =
    <Channel>(role: Role, check: (channel: Channel, complain: Complain) => void) =>
    () =>
      forSound(campaign[role] as Channel[], (channel, i) => check(channel, under(complain, role, i)));
  eachSound(
    each('inputs', checkInput),
    each<Output>('outputs', (output, own) => checkOrder(output, 'the lower limit', own)),
    ...ENDS.map((end) => each<Output>('outputs', (output, own) => checkTrip(output, end, own))),
    each<Disturbance>('disturbances', (one, own) => checkOrder(one, 'where the expected range begins', own)),
    each<Monitor>('monitors', (one, own) =>
      checkOrder(tripLevels(one), 'the lower trip level', under(own, 'trip')),
    ),
    () => checkLags(campaign, complain),
    () => checkNames(campaign, complain),
    () => checkPlausible(campaign, complain),
  );
}
