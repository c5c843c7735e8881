// A channel's trace, as one of several over the same time axis.
import { excess, tripLevels } from '../../shared/rig/limits.ts';
import type { Campaign, Input, Monitor, Output } from '../../shared/settings/campaign.ts';
import type { Gappy, Traces, XY } from '../../shared/api/views.ts';
import { limitRules, type Axis, type Rule, type Series } from './series.ts';
import { distanceToLimits, inputText } from '../../shared/wording/readings.ts';
import { resolved } from '../../shared/wording/format.ts';

/** More levels than this do not each get a tick. */
const MOST_MARKS = 4;

export interface Lane {
  name: string;
  /** What is read off under the pointer, and how that is put. */
  values: Gappy[];
  text: (value: number) => string;
  series: Series[];
  y: Omit<Axis, 'title'>;
  rules: Rule[];
  /** Tall, and with a legend. */
  main?: boolean;
  /** The first of the inputs, or of what is only measured. */
  parted?: boolean;
}

/** Fine enough for the limits, and for the trace's own ups and downs. */
function textAlong(values: Gappy[], channel: Output | Monitor): Lane['text'] {
  const read = values.flatMap(({ y }) => y ?? []);
  const swing = Math.max(...read) - Math.min(...read) || Infinity;
  return (value) =>
    resolved(value, Math.min(Math.abs(swing), distanceToLimits(value, channel)) / 10, channel.unit);
}

/** With `more`, it is the main lane. `extremes` keep the scale still while the trace scrolls. */
export function outputLane(
  output: Output,
  values: Gappy[],
  { label = 'Measured', more, extremes = [] }: { label?: string; more?: Series[]; extremes?: number[] },
): Lane {
  const levels = [...extremes, output.min, output.max].filter((level) => level !== undefined);
  const [low, high] = [Math.min(...levels), Math.max(...levels)];
  const room = (high - low) / 25;
  const beyond = values.filter(({ y }) => y !== null && excess(output, y) > 0);
  return {
    name: output.name,
    values,
    text: textAlong(values, output),
    series: [
      {
        label: beyond.length > 0 ? 'Beyond a limit' : undefined,
        points: beyond,
        tone: 'alarm',
        width: 0,
        marker: 'crossRot',
      },
      { label, points: values, tone: 'ink', width: 1 },
      ...(more ?? []),
    ],
    y: levels.length > 0 ? { suggestedMin: low - room, suggestedMax: high + room } : {},
    rules: limitRules(output),
    main: more !== undefined,
  };
}

export const inputLanes = (inputs: Input[], applied: XY[][], demand: XY[][] = []): Lane[] =>
  inputs.map(({ name, unit, min, max, levels, minHoldMs }, i) => ({
    name,
    values: applied[i],
    text: (value) => inputText(value, { min, max, unit }),
    series: [
      { points: applied[i], tone: 'ink', width: 1, stepped: !!(levels ?? minHoldMs) },
      { points: demand[i] ?? [], tone: 'model', dash: [3, 3], width: 1.5, stepped: !!(levels ?? minHoldMs) },
    ],
    // With room, since the outermost levels would hide in the frame.
    y: levels
      ? {
          min: min - (max - min) / 8,
          max: max + (max - min) / 8,
          marks: levels.length <= MOST_MARKS ? levels.toSorted((a, b) => a - b) : undefined,
        }
      : { min, max },
    rules: [],
    parted: i === 0,
  }));

/** Every disturbance, then the monitors that are traced. */
export function measuredLanes(campaign: Campaign, traces: Pick<Traces, 'disturbances' | 'monitors'>): Lane[] {
  const disturbances = (campaign.disturbances ?? []).map((channel, d): Lane => {
    const [{ name, min, max }, values] = [channel, traces.disturbances[d]];
    const outside = values.filter(({ y }) => y !== null && excess(channel, y) > 0);
    return {
      name,
      values,
      text: (value) => inputText(value, channel),
      series: [
        { points: outside, tone: 'warning', width: 0, marker: 'circle' },
        { points: values, tone: 'ink', width: 1 },
      ],
      y: { suggestedMin: min, suggestedMax: max },
      rules: outside.length > 0 ? [min, max].map((value) => ({ axis: 'y', value, tone: 'warning' })) : [],
    };
  });
  const monitors = (campaign.monitors ?? []).flatMap((channel): Lane[] => {
    const { name } = channel;
    const values = traces.monitors.find((one) => one.name === name)?.values;
    const rules = limitRules(tripLevels(channel));
    return values
      ? [
          {
            name,
            values,
            text: textAlong(values, channel),
            series: [{ points: values, tone: 'ink', width: 1 }],
            y: {},
            rules,
          },
        ]
      : [];
  });
  return [...disturbances, ...monitors].map((lane, n) => ({ ...lane, parted: n === 0 }));
}
