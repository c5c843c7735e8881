import type { Chart } from 'chart.js';
import { contours } from 'd3-contour';
import type { SteadyMap } from '../../shared/api/description.ts';
import { SURE, type SafetyMap } from '../../shared/api/views.ts';
import { colour, type Tone } from './series.ts';

/** Log odds change evenly across the boundary, where probabilities jump, so their contours are smooth. */
const logOdds = (p: number) => Math.max(-12, Math.min(12, Math.log(p / (1 - p))));

/** The outline of where the grid's values are at least `level`. */
function region({ chartArea: area }: Chart, grid: number[][], level: number): Path2D {
  const [columns, rows] = [grid[0].length, grid.length];
  const path = new Path2D();
  for (const ring of contours().size([columns, rows]).contour(grid.flat(), level).coordinates.flat()) {
    ring.forEach(([x, y], i) =>
      path[i === 0 ? 'moveTo' : 'lineTo'](
        area.left + ((x - 0.5) / (columns - 1)) * area.width,
        area.bottom - ((y - 0.5) / (rows - 1)) * area.height,
      ),
    );
    path.closePath();
  }
  return path;
}

/** Outlines close half a cell beyond the chart's edge. Call `restore` when done. */
function clipToAxes({ ctx, chartArea: area }: Chart): void {
  ctx.save();
  ctx.beginPath();
  ctx.rect(area.left, area.top, area.width, area.height);
  ctx.clip();
}

function hatch({ ctx, chartArea: area }: Chart, outline: Path2D, tone: Tone, ground: string): void {
  ctx.save();
  ctx.clip(outline, 'evenodd');
  ctx.fillStyle = ground;
  ctx.fill(outline, 'evenodd');
  ctx.strokeStyle = `${colour(tone)}66`;
  ctx.beginPath();
  for (let x = area.left - area.height; x < area.right; x += 8) {
    ctx.moveTo(x, area.bottom);
    ctx.lineTo(x + area.height, area.top);
  }
  ctx.stroke();
  ctx.restore();
}

/** How strongly the `step`-th of `count` levels is shaded, from 0 to 1. */
export const shade = (step: number, count: number): number => (0.75 * step) / count;

export function drawSteadyMap(
  chart: Chart,
  { values, excess, strangeness }: SteadyMap,
  levels: number[],
): void {
  const { ctx } = chart;
  clipToAxes(chart);
  levels.forEach((level, i) => {
    const outline = region(chart, values, level);
    for (const [tone, alpha] of [
      ['panel', 1],
      ['model', shade(i + 1, levels.length)],
    ] as const) {
      [ctx.fillStyle, ctx.globalAlpha] = [colour(tone), alpha];
      ctx.fill(outline, 'evenodd');
    }
  });
  ctx.globalAlpha = 1;
  hatch(chart, region(chart, strangeness, 1), 'ink', `${colour('panel')}99`);
  if (excess) {
    ctx.strokeStyle = colour('alarm');
    ctx.lineWidth = 2.5;
    ctx.stroke(region(chart, excess, 0));
  }
  ctx.restore();
}

export function drawMap(chart: Chart, { pSafe, trueExcess }: SafetyMap): void {
  const { ctx } = chart;
  clipToAxes(chart);
  if (pSafe) {
    const safe = region(
      chart,
      pSafe.map((row) => row.map(logOdds)),
      logOdds(SURE),
    );
    ctx.fillStyle = `${colour('safe')}38`;
    ctx.fill(safe, 'evenodd');
    ctx.strokeStyle = colour('safe');
    ctx.stroke(safe);

    const unsafe = region(
      chart,
      pSafe.map((row) => row.map((p) => -logOdds(p))),
      logOdds(SURE),
    );
    hatch(chart, unsafe, 'alarm', `${colour('alarm')}22`);
  }
  if (trueExcess) {
    ctx.strokeStyle = colour('ink');
    ctx.lineWidth = 1.5;
    ctx.setLineDash([5, 3]);
    ctx.stroke(region(chart, trueExcess, 0));
  }
  ctx.restore();
}
