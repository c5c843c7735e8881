import type { Chart } from 'chart.js';
import { contours } from 'd3-contour';
import { SURE, type SafetyMap } from '../../shared/views.ts';
import { colour } from './series.ts';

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

export function drawMap(chart: Chart, { pSafe, trueExcess }: SafetyMap): void {
  const { ctx, chartArea: area } = chart;
  ctx.save();
  // Outlines close half a cell beyond the chart's edge.
  ctx.beginPath();
  ctx.rect(area.left, area.top, area.width, area.height);
  ctx.clip();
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
    ctx.save();
    ctx.clip(unsafe, 'evenodd');
    ctx.fillStyle = `${colour('alarm')}22`;
    ctx.fill(unsafe, 'evenodd');
    ctx.strokeStyle = `${colour('alarm')}66`;
    ctx.beginPath();
    for (let x = area.left - area.height; x < area.right; x += 8) {
      ctx.moveTo(x, area.bottom);
      ctx.lineTo(x + area.height, area.top);
    }
    ctx.stroke();
    ctx.restore();
  }
  if (trueExcess) {
    ctx.strokeStyle = colour('ink');
    ctx.lineWidth = 1.5;
    ctx.setLineDash([5, 3]);
    ctx.stroke(region(chart, trueExcess, 0));
  }
  ctx.restore();
}
