import { contours } from 'd3-contour';
import type { Campaign } from '../../../shared/settings/campaign.ts';
import {
  boxOutline,
  fiveNumbers,
  measures,
  measureTitle,
  valuesOf,
  type Measure,
  type Study,
  type Trial,
} from '../../../shared/settings/study.ts';
import type { Gappy, SafetyMap } from '../../../shared/api/views.ts';
import { axisTitle } from '../../../shared/wording/words.ts';
import { markup, type Markup } from './markup.ts';
import { ALARM, FAINT, INK, MODEL, plot, type Layer } from './plot.ts';

const [WIDTH, HEIGHT, HEADING] = [440, 230, 24];
const COLOURS = [INK, MODEL, ALARM, FAINT];

/** Plots in two columns under a title, as one SVG file. */
const sheet = (title: string, plots: Markup[], height = HEIGHT): string =>
  markup`<svg xmlns="http://www.w3.org/2000/svg" width="${2 * WIDTH}" height="${HEADING + height * Math.ceil(plots.length / 2)}">
<rect width="100%" height="100%" fill="#fff"/><text x="8" y="17" font-family="sans-serif" font-size="13" font-weight="bold">${title}</text>
${plots.map((one, i) => markup`<g transform="translate(${WIDTH * (i % 2)} ${HEADING + height * Math.floor(i / 2)})">${one}</g>`)}
</svg>
`.text;

export function figureSvg(
  study: Study,
  trials: Trial[],
  { title, variants }: Study['figures'][number],
): string {
  const size = { width: WIDTH, height: HEIGHT };
  const first = study.variants[variants[0]];
  const boxes = (Object.keys(measures) as Measure[]).map((measure) =>
    plot({
      ...size,
      x: '',
      y: measureTitle(study, measure, first),
      categories: variants.map((variant) => study.variants[variant].label),
      layers: variants.flatMap((variant, x): Layer[] => {
        const values = valuesOf(trials, variant, measure);
        return [
          { colour: INK, points: boxOutline(x, values) },
          { colour: MODEL, style: 'dots', points: values.map((y) => ({ x, y })) },
        ];
      }),
    }),
  );
  const curves = variants.map((variant, i): Layer => {
    const checkpoints = trials
      .filter((trial) => trial.variant === variant)
      .flatMap((trial) => trial.checkpoints);
    const sections = [...new Set(checkpoints.map(({ explored }) => explored))].sort((a, b) => a - b);
    const median = (x: number) =>
      fiveNumbers(checkpoints.flatMap(({ explored, rmse }) => (explored === x ? (rmse ?? []) : [])))?.[2] ??
      null;
    const label = study.variants[variant].label.replace(variants.length > 3 ? /^\w+ / : /^$/, '');
    return {
      label,
      colour: COLOURS[i % COLOURS.length],
      style: i % 2 ? 'dashed' : 'line',
      points: sections.map((x) => ({ x, y: median(x) })),
    };
  });
  const learning = plot({
    ...size,
    x: 'section',
    y: `median ${measureTitle(study, 'rmse', first)}`,
    logY: true,
    layers: curves,
  });
  return sheet(`${title}, ${study.seeds} seeds`, [...boxes, learning]);
}

/** Where a map's values cross `level`, as a line with gaps. It is not drawn along the map's edge. */
function boundary({ xs, ys }: SafetyMap, grid: number[][] | undefined, level: number): Gappy[] {
  if (!grid) return [];
  const along = (nodes: number[], at: number) =>
    at < 0.5 || at > nodes.length - 0.5
      ? NaN
      : nodes[0] + ((at - 0.5) * (nodes[nodes.length - 1] - nodes[0])) / (nodes.length - 1);
  const rings = contours().size([xs.length, ys.length]).contour(grid.flat(), level).coordinates.flat();
  return rings.flatMap((ring) =>
    [...ring, [0, 0]].map(([x, y]) => ({
      x: along(xs, x),
      y: Number.isNaN(along(xs, x)) ? null : along(ys, y),
    })),
  );
}

export function snapshotsSvg(
  { name, inputs }: Campaign,
  shots: { caption: string; map: SafetyMap }[],
): string {
  const plots = shots.map(({ caption, map }) =>
    plot({
      width: WIDTH,
      height: 330,
      x: `${axisTitle(inputs[0])} (${caption})`,
      y: inputs[1] ? axisTitle(inputs[1]) : 'step',
      layers: [
        {
          colour: '#fff',
          style: 'dots',
          points: [0, -1].map((end) => ({ x: map.xs.at(end)!, y: map.ys.at(end)! })),
        },
        { label: 'Path', colour: FAINT, points: map.path },
        { label: 'True boundary', colour: ALARM, style: 'dashed', points: boundary(map, map.trueExcess, 0) },
        { label: 'Learned boundary', colour: MODEL, points: boundary(map, map.pSafe, 0.5) },
      ],
    }),
  );
  return sheet(name, plots, 330);
}
