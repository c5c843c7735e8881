// Turns a chart's description into Chart.js's.
import {
  Chart,
  Filler,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  LogarithmicScale,
  PointElement,
  Tooltip,
  type ChartDataset,
  type ChartOptions,
  type Scale,
} from 'chart.js';
import annotation from 'chartjs-plugin-annotation';
import zoom from 'chartjs-plugin-zoom';
import { figure } from '../../shared/wording/format.ts';
import type { Gappy } from '../../shared/api/views.ts';
import { colour, legendEntry, type Axis, type Rule, type Series, type Zone } from './series.ts';

Chart.register(
  Filler,
  Legend,
  LinearScale,
  LineController,
  LineElement,
  LogarithmicScale,
  PointElement,
  Tooltip,
  annotation,
  zoom,
);
Chart.defaults.font.size = 11;
Chart.defaults.font.family = "'Segoe UI', Inter, system-ui, sans-serif";

/** A line of more points than this is at most a pixel wide, which is much quicker to paint. */
const DENSE = 600;

/** In pixels, beside the axes. */
export const PADDING = { left: 4, right: 10 };

export interface Description {
  series: Series[];
  x: Axis;
  y: Axis;
  rules: Rule[];
  zones: Zone[];
  legend: boolean;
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
  return series.map(({ label = '', points, tone, dash = [], width = 1.25, marker, band, stepped }) => ({
    label,
    data: points,
    borderColor: colour(tone),
    backgroundColor: colour(tone) + (band || (marker === 'rect' && points.length === 0) ? '38' : 'cc'),
    borderWidth: points.length > DENSE ? Math.min(1, width) : width,
    borderDash: dash,
    borderJoinStyle: 'round',
    showLine: width > 0 || !marker,
    fill: band ? '+1' : false,
    stepped: stepped ? 'after' : false,
    pointStyle: marker ?? (band ? 'rect' : 'line'),
    pointRadius: marker ? { circle: 1.75, crossRot: 4.5, triangle: 4, rect: 3 }[marker] : 0,
    pointBorderWidth: marker === 'crossRot' ? 2 : marker || band ? 0 : Math.max(width, 1.5),
    pointHitRadius: label && !band ? 4 : 0,
  }));
}

function scaleOf(
  { title, log, step, format = (value) => figure(value, 6), width, bare, marks, ...bounds }: Axis,
  linedUp = false,
) {
  // On a log axis only 1, 2 and 5 times a power of ten are labelled.
  const labelled = (value: number) => !log || /^[125]\.00/.test(value.toExponential(2));
  return {
    type: log ? ('logarithmic' as const) : ('linear' as const),
    ...bounds,
    title: { display: title !== '', text: title.split('\n'), color: colour('muted'), padding: 0 },
    ticks: {
      display: !bare,
      color: colour('muted'),
      autoSkip: !marks,
      maxRotation: marks ? 90 : 0,
      padding: 2,
      stepSize: step,
      includeBounds: false,
      callback: (value: string | number) =>
        labelled(Number(value)) ? format(Number(value)).split('\n') : null,
    },
    grid: { color: colour('grid'), tickLength: bare ? 0 : 3 },
    border: { color: colour('line') },
    afterBuildTicks: (scale: Scale) => void (marks && (scale.ticks = marks.map((value) => ({ value })))),
    afterFit(scale: Scale) {
      if (width) scale.width = width;
      if (linedUp) scale.paddingLeft = scale.paddingRight = 0;
    },
  };
}

export function optionsOf({ x, y, rules, zones, legend, onZoom }: Description): ChartOptions<'line'> {
  const zoomed = ({ chart }: { chart: Chart }) => onZoom?.(chart.scales.x.min, chart.scales.x.max);
  return {
    animation: false,
    maintainAspectRatio: false,
    layout: {
      autoPadding: y.width === undefined,
      padding: { ...PADDING, top: legend ? 0 : y.bare ? 2 : 4, bottom: 2 },
    },
    scales: {
      x: scaleOf(x, y.width !== undefined),
      y: { ...scaleOf(y), ...(y.bare && { grid: { display: false }, bounds: 'data' as const }) },
    },
    plugins: {
      legend: {
        display: legend,
        align: 'end',
        onClick() {},
        labels: {
          color: colour('muted'),
          usePointStyle: true,
          boxHeight: 9,
          boxWidth: 9,
          padding: 8,
          filter: ({ text }) => text !== '',
          generateLabels: (chart) =>
            Chart.defaults.plugins.legend.labels.generateLabels(chart).map((item) => ({
              ...item,
              lineDash: (chart.data.datasets[item.datasetIndex!] as ChartDataset<'line'>)
                .borderDash as number[],
            })),
        },
      },
      tooltip: {
        // Charts that are lined up show their values together.
        enabled: y.width === undefined,
        displayColors: false,
        callbacks: {
          title: ([item]) => item && `${x.title || 'x'}: ${figure(item.parsed.x ?? NaN, 6)}`,
          label: ({ dataset, parsed }) => `${dataset.label}: ${(y.format ?? figure)(parsed.y ?? NaN)}`,
        },
      },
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
