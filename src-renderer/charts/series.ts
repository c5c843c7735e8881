// What a chart is given. Colours are named by meaning, and every series also differs in its line or its marker.
import type { Limits } from '../../shared/rig/limits.ts';
import { exact } from '../../shared/wording/format.ts';
import type { Gappy } from '../../shared/api/views.ts';

export type Tone = 'ink' | 'muted' | 'faint' | 'model' | 'safe' | 'warning' | 'alarm';

export interface Series {
  /** A series without a label is left out of the legend. */
  label?: string;
  points: Gappy[];
  tone: Tone;
  dash?: number[];
  /** 0 for markers alone. */
  width?: number;
  marker?: 'circle' | 'crossRot' | 'triangle' | 'rect';
  /** Shades the space between this series and the next one. */
  band?: boolean;
  stepped?: boolean;
}

/** A straight line across the chart, at a value of x or of y. Its label is in the legend, where it covers nothing. */
export interface Rule {
  axis: 'x' | 'y';
  value: number;
  tone: Tone;
  label?: string;
}

/** A shaded stretch of x. */
export interface Zone {
  from: number;
  to: number;
  tone: Tone;
  label: string;
}

export interface Axis {
  title: string;
  min?: number;
  max?: number;
  /** Bounds that give way to the data. */
  suggestedMin?: number;
  suggestedMax?: number;
  log?: boolean;
  step?: number;
  /** The only places that have a tick. None of them is left out. */
  marks?: number[];
  /** A line break breaks the label. */
  format?: (value: number) => string;
  /** Without ticks. */
  bare?: boolean;
  /** In pixels, to line up charts that share their other axis. */
  width?: number;
  /** Is told the width that the ticks need. */
  onFit?: (width: number) => void;
}

export const colour = (name: Tone | 'grid' | 'panel' | 'line'): string =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

export const sectionAxis: Axis = { title: 'section', min: 0, suggestedMax: 10 };

export const band = (label: string, low: Gappy[], high: Gappy[]): Series[] => [
  { label, points: high, tone: 'model', width: 0, band: true },
  { points: low, tone: 'model', width: 0 },
];

/** An entry of the legend alone, for what is drawn by other means. */
export const legendEntry = (entry: Omit<Series, 'points'>): Series => ({ ...entry, points: [] });

export const limitRules = ({ min, max, unit }: Limits & { unit?: string }): Rule[] =>
  [min, max].flatMap((value) =>
    value === undefined ? [] : { axis: 'y', value, tone: 'alarm', label: `Limit ${exact(value, unit)}` },
  );

const DASHES = [[], [6, 3], [2, 2], [8, 3, 2, 3]];
const TONES: Tone[] = ['ink', 'model', 'warning', 'safe', 'muted'];

/** For the i-th of several series that are peers. */
export const peerStyle = (i: number): Pick<Series, 'tone' | 'dash'> => ({
  tone: TONES[i % TONES.length],
  dash: DASHES[i % DASHES.length],
});
