import type { Estimate } from '../../../shared/figures/advice.ts';
import { excess, tripLevels } from '../../../shared/rig/limits.ts';
import { channelsOf } from '../../../shared/rig/channels.ts';
import { hasTypedLags, type Monitor, type Output } from '../../../shared/settings/campaign.ts';
import { oneStepCurve } from '../../../shared/figures/curves.ts';
import { lagsInWords, timed } from '../../../shared/formats/findings.ts';
import { exact } from '../../../shared/wording/format.ts';
import { benchLeft } from '../../../shared/wording/endings.ts';
import { eventOnScreen, onScreen } from '../../../shared/wording/on-screen.ts';
import { keyFigures } from '../../../shared/wording/key-figures.ts';
import { cellFacts } from '../../../shared/wording/roles.ts';
import type { Timeline, Traces } from '../../../shared/api/views.ts';
import { axisTitle, FREE_RUN, limitsText, riskInWords, statusLabels } from '../../../shared/wording/words.ts';
import { markup, type Markup } from './markup.ts';
import { checkSections, heldBackSection, modelSection, type Described } from './model-report.ts';
import { originTable, page, table, warnings } from './page.ts';
import { ALARM, FAINT, INK, MODEL, plot, type Layer } from './plot.ts';

const TIME = 'time [s]';

const tripsText = (channel: Output | Monitor): string =>
  Object.values(tripLevels(channel))
    .map((level) => exact(level, channel.unit))
    .join(', ') || 'none';

const tableOfAny = (heads: string[], rows: string[][] = []) => rows.length > 0 && table(heads, rows);

function settingsSection({ campaign, figures: { findings } }: Timeline): Markup {
  const inputs = campaign.inputs.map((input) => [
    input.name,
    limitsText(input),
    exact(input.safe),
    limitsText(input.start),
    input.maxStep ? exact(input.maxStep) : 'any',
    input.lags?.join(', ') ?? 'found',
  ]);
  const outputs = campaign.outputs.map((output) => [
    output.name,
    limitsText(output),
    tripsText(output),
    hasTypedLags(campaign) ? output.lags?.join(', ') || 'none' : 'found',
  ]);
  const disturbances = campaign.disturbances?.map((one) => [one.name, limitsText(one)]);
  const monitors = campaign.monitors?.map((one) => [axisTitle(one), tripsText(one)]);
  const found = hasTypedLags(campaign)
    ? []
    : (findings?.outputs.map(({ lags }, j) => [campaign.outputs[j].name, lagsInWords(campaign, lags)]) ?? []);
  return markup`<h2>Settings</h2><p>A sample every ${campaign.samplePeriodMs} ms, ${timed(campaign, findings).sectionSamples} a section. ${riskInWords(campaign)}</p>
${table(['Input', 'Range', 'Safe point', 'Start region', 'Max step', 'Lags'], inputs)}
${table(['Output', 'Limit', 'Trip', 'Feedback lags'], outputs)}
${tableOfAny(['Disturbance', 'Expected range'], disturbances)}${tableOfAny(['Monitor', 'Trip'], monitors)}${tableOfAny([], cellFacts(channelsOf(campaign), campaign.envelope))}
${tableOfAny(['Output', 'Lags that the campaign found'], found)}`;
}

function outputSections({ campaign, figures, sections }: Timeline, traces: Traces): Markup[] {
  return campaign.outputs.map((output, j) => {
    const named = (name: string) => axisTitle({ ...output, name });
    const limits = [output.min, output.max].flatMap((y): Layer[] =>
      y === undefined
        ? []
        : [
            {
              label: `Limit ${exact(y)}`,
              colour: ALARM,
              style: 'dashed',
              points: [0, figures.seconds].map((x) => ({ x, y })),
            },
          ],
    );
    const layers: Layer[] = [
      { label: 'Measured', colour: INK, points: traces.outputs[j] },
      ...limits,
      {
        label: limits.length > 0 ? 'Violation' : undefined,
        colour: ALARM,
        style: 'crosses',
        points: traces.outputs[j].filter(({ y }) => y !== null && excess(output, y) > 0),
      },
    ];
    return markup`<h2>${output.name}</h2>${plot({ x: TIME, y: axisTitle(output), layers })}
${plot({ x: named('measured'), y: named('predicted'), width: 330, layers: [{ colour: MODEL, style: 'dots', points: traces.parity[j] }] })}
${plot({ x: 'section', y: named('one-step error'), logY: true, width: 330, layers: [{ colour: MODEL, points: oneStepCurve(sections, j) }] })}`;
  });
}

function estimateSection({ campaign }: Timeline, { outputs, advice, explored }: Estimate): Markup {
  const plots = campaign.outputs.map((output, j) => {
    const level = (label: string, colour: string, y?: number): Layer[] =>
      y ? [{ label, colour, style: 'dashed', points: [0, explored].map((x) => ({ x, y })) }] : [];
    const layers = [
      { label: 'Estimate', colour: MODEL, points: outputs[j].points },
      ...level('Target', ALARM, output.targetRmse),
      ...level('Noise', FAINT, outputs[j].noise),
    ];
    return plot({ x: 'section', y: axisTitle(output), logY: true, width: 330, layers });
  });
  return markup`<h2>Free-run error against the sections</h2><p>${FREE_RUN}</p><p>${onScreen(advice.sentence)}</p>${plots}`;
}

export function campaignReport(
  timeline: Timeline,
  traces: Traces,
  model?: Described,
  estimate?: Estimate,
): string {
  const { campaign, figures, events, notes, status } = timeline;
  const bench = benchLeft(timeline);
  const outcome = [
    ['Outcome', `${statusLabels[status]}. ${onScreen(figures.learningEnded?.reason ?? '')}`],
    ...(bench ? [['At the end', bench.text]] : []),
  ];
  return page(
    campaign.name,
    'campaign',
    markup`${warnings(bench?.doubt ? [bench.text] : [])}
${warnings(model?.cautions ?? [])}${originTable({ made: figures.made, meta: campaign.meta })}${table([], [...outcome, ...keyFigures(timeline)])}
${notes && markup`<h2>Notes</h2><p class="notes">${notes}</p>`}
${model && checkSections(model)}${estimate && estimateSection(timeline, estimate)}
${settingsSection(timeline)}${outputSections(timeline, traces)}
<h2>Inputs as applied</h2>${campaign.inputs.map((input, i) => plot({ x: TIME, y: axisTitle(input), height: 150, layers: [{ colour: INK, points: traces.inputs[i] }] }))}
${model && [modelSection(model), heldBackSection(model)]}
<h2>Violations and events</h2>${
      events.length > 0
        ? table(
            [],
            events.map((event) => [`${event.t.toFixed(1)}\u00a0s`, eventOnScreen(event)]),
          )
        : markup`<p>None.</p>`
    }`,
  );
}
