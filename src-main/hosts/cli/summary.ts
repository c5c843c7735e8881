import { channelsOf } from '../../../shared/rig/channels.ts';
import type { Campaign } from '../../../shared/settings/campaign.ts';
import { counted, duration, exact, figure, quantity, resolved } from '../../../shared/wording/format.ts';
import type { Ending } from '../../../shared/formats/journal.ts';
import { rigFacts } from '../../../shared/wording/key-figures.ts';
import { safeStateLabels, safeStateOf } from '../../../shared/wording/safe-state.ts';
import { readingText } from '../../../shared/wording/readings.ts';
import { PUNCTUAL_MS, violationCount, type Figures } from '../../../shared/figures/tally.ts';
import { valuesOf, type Preflight } from '../../service/benches.ts';
import { reportOn } from '../../service/sequencing.ts';
import { byName } from './json.ts';
import { listing } from './terminal.ts';

function outputLines({ outputs }: Campaign, { highest, lowest, oneStepError }: Figures): string[][] {
  if (highest.length === 0) return [];
  return outputs.flatMap((output, j) => {
    const { name, unit, min, max } = output;
    const against = (limit?: number) => (limit === undefined ? '' : ` (limit ${exact(limit, unit)})`);
    return [
      [`Peak ${name}`, readingText(highest[j], output, 5) + against(max)],
      ...(min === undefined ? [] : [[`Lowest ${name}`, readingText(lowest[j], output, 5) + against(min)]]),
      ...(j in oneStepError
        ? [[`One-step error ${name}`, `${quantity(oneStepError[j], unit, 3)} RMS over the latest samples`]]
        : []),
    ];
  });
}

function otherLines(
  { disturbances = [], monitors = [] }: Campaign,
  { spans, incomplete }: Figures,
): string[][] {
  const ranges = [...disturbances, ...monitors].map(({ name, unit }, c) => {
    const span = spans?.[c];
    return [
      `Range of ${name}`,
      span
        ? [span.min, span.max].map((end) => resolved(end, (span.max - span.min) / 10, unit)).join(' to ')
        : 'no value',
    ];
  });
  return [
    ...(spans ? ranges : []),
    ...(incomplete ? [['Missing values', `in ${counted(incomplete, 'sample')}`]] : []),
  ];
}

function timingLines({ timing, latePlans }: Figures): string[][] {
  if (!timing) return [];
  const share = figure((100 * timing.punctual) / timing.samples);
  return [
    ['Late plans', String(latePlans)],
    [
      'Timing',
      `${share}% of samples within ${PUNCTUAL_MS} ms of their time, the worst ${figure(timing.worstLateMs, 3)} ms late; the clock fell behind ${counted(timing.slips, 'time')}`,
    ],
  ];
}

export function summary(campaign: Campaign, figures: Figures, ending: Ending): string {
  const others =
    figures.otherViolations > 0 ? `, and ${figures.otherViolations} outside the exploring sections` : '';
  const lines = [
    ['Outcome', `${ending.outcome}: ${ending.reason}`],
    [
      'Bench',
      (campaign.bench.driver === 'simulator' ? 'simulated, ' : '') + safeStateLabels[safeStateOf(ending)],
    ],
    ['Sections', `${figures.explored} of ${campaign.sections}, after ${figures.initial} initial`],
    ['Samples', `${figures.samples} in ${duration(figures.seconds)} of bench time`],
    [
      'Violations',
      `${figure(figures.expectedViolations, 2)} expected, ${figures.seenViolations} seen${others}`,
    ],
    ...outputLines(campaign, figures),
    ...otherLines(campaign, figures),
    ...rigFacts(campaign, figures),
    ...timingLines(figures),
  ];
  return listing(campaign.name, lines);
}

/** What `status` says of a run that has ended, and the summary's figures. */
export const runFigures = ({ outputs }: Campaign, figures: Figures, ending: Ending) => ({
  begun: true,
  ...reportOn('ended', { ...figures, begun: true, ending, safeState: safeStateOf(ending) }),
  violations: violationCount(figures),
  outputs: byName(outputs, (j) => ({
    highest: figures.highest[j] ?? null,
    lowest: figures.lowest[j] ?? null,
    oneStepError: figures.oneStepError[j] ?? null,
  })),
});

export function benchFigures(
  campaign: Campaign,
  { clock, watchdog, roundTripMs, rest, warnings, untried }: Preflight & { untried: string[] },
) {
  const values = valuesOf(rest);
  const readings = byName(channelsOf(campaign), (i) => values[i] ?? null);
  return { ok: true, clock, watchdog, roundTripMs, readings, warnings, untried };
}

export function benchSummary(
  campaign: Campaign,
  { clock, watchdog, roundTripMs, rest, untried }: Preflight & { untried: string[] },
): string {
  const values = valuesOf(rest).map((value) => value ?? NaN);
  return listing(`${campaign.name}: the bench answers and is within its limits`, [
    ['Clock', clock === 'real' ? 'real' : 'step (a simulation)'],
    ['Watchdog', watchdog ? 'yes' : 'no'],
    ['Round trip', `${figure(roundTripMs, 2)} ms`],
    ...channelsOf(campaign).map((channel, i) => [
      channel.name,
      Number.isNaN(values[i]) ? 'no value' : readingText(values[i], channel),
    ]),
    ...untried.map((what, i) => [i === 0 ? 'Not tried' : '', what]),
  ]);
}
