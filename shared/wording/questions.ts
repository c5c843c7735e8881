// What the operator is told of a reference move: why it is made, and what it has shown.
import { located } from '../settings/bench/devices.ts';
import type { Campaign } from '../settings/campaign.ts';
import { actions } from './actions.ts';
import type { Difference, Question, RecordOf } from '../formats/journal.ts';
import { figure, resolved } from './format.ts';
import { readingText } from './readings.ts';

export function questionInWords({ outputs }: Campaign, { about, output = 0, level = NaN }: Question): string {
  const { name } = outputs[output];
  if (about === 'start')
    return 'Repeating a few of the first moves, to see whether this is the rig that was learned.';
  const why =
    about === 'flat'
      ? `${name} stays at ${readingText(level, outputs[output], 3)} while the inputs move`
      : `${name} keeps differing from what the model has learned`;
  return `${why}. Going back to repeat a known move, to find out whether the rig or its sensor is the cause.`;
}

export function agreementInWords(
  { outputs }: Campaign,
  { output }: Question,
  { cooled, untried = [] }: RecordOf<'answer'>,
): string {
  const names = untried.map((j) => outputs[j].name).join(', ');
  if (output !== undefined)
    return names
      ? `No known move makes ${names} change, so its sensor could not be tested. The run goes on: check that sensor.`
      : `${outputs[output].name} answers as it did, so what it read is learned, and the run goes on.`;
  const same =
    cooled === undefined
      ? 'The rig answers as it did.'
      : 'The rig answers as it did at another stage of its drift, and the model follows it from there.';
  return names ? `${same} No known move makes ${names} change, so its sensor could not be tested.` : same;
}

/** The alarm's code and message. */
export function differenceInWords(
  { outputs, bench }: Campaign,
  { about }: Question,
  { output, kind, reads, expected }: Difference,
): [code: string, message: string] {
  const { name, unit } = outputs[output];
  const title = located(bench, 'outputs', name);
  const [now, then] = [reads, expected].map((value) =>
    resolved(value, Math.abs(reads - expected) / 10, unit, 3),
  );
  const seen = {
    flat: `${title} looks frozen: it stayed at ${now} through moves that it had answered before.`,
    level: `${title} read ${now} in a repeated move, where it had read ${then}.`,
    swing: `${title} changed by ${figure(100 * reads, 3)}% of what it had before, when a move was repeated.`,
  }[kind];
  if (about === 'start')
    return [
      'rig-changed',
      `${seen} Its sensor has failed, or this is not the rig that the model knows. If the sensor is sound, ${actions.resumeChanged.terminal}, which starts carefully again.`,
    ];
  return [
    kind === 'flat' ? 'frozen' : 'sensor',
    `${seen} Its sensor has failed, or the rig has changed. The suspect readings are left out of the model.`,
  ];
}
