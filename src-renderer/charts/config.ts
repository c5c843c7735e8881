// Turns a chart's description into Chart.js's.
import {
  Chart,
  Filler,
  LinearScale,
  LineController,
  LineElement,
  LogarithmicScale,
  PointElement,
  type ChartDataset,
  type ChartOptions,
  type Scale,
} from 'chart.js';
import annotation from 'chartjs-plugin-annotation';
import zoom from 'chartjs-plugin-zoom';
import { logTicks } from '../../shared/figures/log-ticks.ts';
import { exact, shortened } from '../../shared/wording/format.ts';
import type { Gappy } from '../../shared/api/views.ts';
import { colour, legendEntry, type Axis, type Rule, type Series, type Zone } from './series.ts';

Chart.register(
  Filler,
  LinearScale,
  LineController,
  LineElement,
  LogarithmicScale,
  PointElement,
  annotation,
  zoom,
);
Chart.defaults.font.size = 11;
Chart.defaults.font.family = "'Segoe UI', Inter, system-ui, sans-serif";

/** A line of more points than this is at most a pixel wide, which is much quicker to paint. */
const DENSE = 600;

/** In pixels: a letter of an axis's title, on average. */
const LETTER = 6;
/** In pixels: what the other axis takes of a title's room. */
const TITLE_MARGIN = 36;

/** In pixels, beside the axes. */
export const PADDING = { left: 4, right: 10 };

export interface Description {
  series: Series[];
  x: Axis;
  y: Axis;
  rules: Rule[];
  zones: Zone[];
  /** Makes the x axis zoomable. */
  onZoom?: (from: number, to: number) => void;
}

const RULE_DASH = [6, 4];

/** The series, and a legend's entry for each rule and each kind of zone that has a label. */
export function withKeys({
  series,
  rules,
  zones,
}: Pick<Description, 'series' | 'rules' | 'zones'>): Series[] {
  const kinds = new Map(zones.map(({ label, tone }) => [label, tone]));
  return [
    ...series,
    ...rules.flatMap(({ label, tone, axis }) =>
      label ? legendEntry({ label, tone, dash: axis === 'y' ? RULE_DASH : [] }) : [],
    ),
    ...[...kinds].map(([label, tone]) => legendEntry({ label, tone, width: 0, marker: 'rect' })),
  ];
}

export function datasetsOf({ series }: Description): ChartDataset<'line', Gappy[]>[] {
  return series.map(({ points, tone, dash = [], width = 1.25, marker, band, stepped }) => ({
    data: points,
    borderColor: colour(tone),
    backgroundColor: colour(tone) + (band ? '38' : 'cc'),
    borderWidth: points.length > DENSE ? Math.min(1, width) : width,
    borderDash: dash,
    borderJoinStyle: 'round',
    showLine: width > 0 || !marker,
    fill: band ? '+1' : false,
    stepped: stepped ? 'after' : false,
    pointStyle: marker,
    pointRadius: marker ? { circle: 1.75, crossRot: 4.5, triangle: 4, rect: 3 }[marker] : 0,
    pointBorderWidth: marker === 'crossRot' ? 2 : 0,
  }));
}

function scaleOf(
  { title, log, step, format = exact, width, onFit, bare, marks, ...bounds }: Axis,
  along: 'width' | 'height',
  linedUp = false,
) {
  const fittingTitle = ({ chart }: { chart: Chart }) =>
    title.split('\n').map((line) => shortened(line, (chart[along] - TITLE_MARGIN) / LETTER));
  return {
    type: log ? ('logarithmic' as const) : ('linear' as const),
    ...bounds,
    // Chart.js takes a function for the text, though its types do not say so.
    title: {
      display: title !== '',
      text: fittingTitle as unknown as string[],
      color: colour('muted'),
      padding: 0,
    },
    ticks: {
      display: !bare,
      color: colour('muted'),
      autoSkip: !marks,
      maxRotation: marks ? 90 : 0,
      padding: 2,
      autoSkipPadding: along === 'width' ? 10 : 3,
      stepSize: step,
      includeBounds: false,
      callback: (value: string | number) => format(Number(value)).split('\n'),
    },
    grid: { color: colour('grid'), tickLength: bare ? 0 : 3 },
    border: { color: colour('line') },
    afterBuildTicks(scale: Scale) {
      const own = log ? logTicks(scale.min, scale.max) : marks;
      if (own) scale.ticks = own.map((value) => ({ value }));
    },
    afterFit(scale: Scale) {
      onFit?.(scale.width);
      if (width) scale.width = width;
      if (linedUp) scale.paddingLeft = scale.paddingRight = 0;
    },
  };
}

export function optionsOf({ x, y, rules, zones, onZoom }: Description): ChartOptions<'line'> {
  const zoomed = ({ chart }: { chart: Chart }) => onZoom?.(chart.scales.x.min, chart.scales.x.max);
  return {
    animation: false,
    events: [],
    maintainAspectRatio: false,
    layout: {
      autoPadding: y.width === undefined,
      padding: { ...PADDING, top: y.bare ? 2 : 4, bottom: 2 },
    },
    scales: {
      x: scaleOf(x, 'width', y.width !== undefined),
      y: { ...scaleOf(y, 'height'), ...(y.bare && { grid: { display: false }, bounds: 'data' as const }) },
    },
    plugins: {
      annotation: {
        annotations: [
          ...rules.map(({ axis, value, tone }) => ({
            type: 'line' as const,
            drawTime: 'beforeDatasetsDraw' as const,
            scaleID: axis,
            value,
            borderColor: colour(tone),
            borderWidth: 1.25,
            borderDash: axis === 'y' ? RULE_DASH : [],
            adjustScaleRange: axis === 'y',
          })),
          ...zones.map(({ from, to, tone }) => ({
            type: 'box' as const,
            drawTime: 'beforeDatasetsDraw' as const,
            xMin: from,
            xMax: to,
            backgroundColor: `${colour(tone)}38`,
            borderWidth: 0,
            adjustScaleRange: false,
          })),
        ],
      },
      zoom: {
        zoom: {
          mode: 'x',
          drag: { enabled: !!onZoom, threshold: 6, backgroundColor: `${colour('model')}30` },
          onZoomComplete: zoomed,
        },
      },
    },
  };
}
