// What the envelope forbids, in a slice through the inputs.
import type { Chart } from 'chart.js';
import { contours } from 'd3-contour';
import type { XY } from '../../shared/api/views.ts';
import { Domain } from '../../shared/rig/domain.ts';
import { parseCondition, placesIn } from '../../shared/rig/formula.ts';
import { inputAxis, type Plotted } from './input-axes.ts';
import { colour, legendEntry, type Series } from './series.ts';

const NODES = 80;
const HALVINGS = 6;

interface Enveloped {
  inputs: Plotted[];
  envelope?: string[];
}

/** Closed outlines, in the units of the axes. */
export interface Forbidden {
  rings: XY[][];
  /** Its values of y are shares of the chart's height. */
  upright: boolean;
  holds(point: XY): boolean;
}

/** The places of the inputs that a condition names, in their order. */
export function inputsNamedIn({ inputs }: Enveloped, condition: string): number[] {
  const { lower, upper } = parseCondition(
    condition,
    inputs.map(({ name }) => name),
  );
  return [...new Set([...placesIn(lower), ...placesIn(upper)])].sort((a, b) => a - b);
}

/** The two inputs that show the envelope best, or else the first two. */
export function usualAxes(rig: Enveloped): [number, number] {
  const named = (rig.envelope ?? []).map((condition) => inputsNamedIn(rig, condition));
  const [x, y = x] =
    named.find(({ length }) => length > 1) ?? new Set([...named.flat(), ...rig.inputs.keys()]);
  return [x, y];
}

/** The other inputs stand at `at`. If `x` and `y` are the same, x alone decides. Nothing if all is allowed there. */
export function forbiddenIn(rig: Enveloped, x: number, y: number, at: number[]): Forbidden | undefined {
  if (!rig.envelope?.length) return undefined;
  const domain = new Domain(rig);
  const upright = x === y;
  const along =
    ({ min = 0, max = 1 }: Pick<Plotted, 'min' | 'max'>) =>
    (node: number) =>
      min + ((max - min) * Math.max(0, Math.min(NODES - 1, node))) / (NODES - 1);
  const [across, up] = [along(inputAxis(rig.inputs[x])), along(upright ? {} : inputAxis(rig.inputs[y]))];
  const holds = (point: XY) => !domain.inEnvelope(domain.snapped(at.with(y, point.y).with(x, point.x)));
  const forbids = (column: number, row: number) => holds({ x: across(column), y: up(row) });
  const grid = Array.from({ length: NODES ** 2 }, (_, n) =>
    Number(forbids(n % NODES, Math.floor(n / NODES))),
  );
  if (!grid.includes(1)) return undefined;

  /** An outline passes midway between two nodes. The edge itself is sought between them. */
  function onEdge([column, row]: number[]): XY {
    let [low, high] = [Math.floor, Math.ceil].map((round) => [round(column - 0.5), round(row - 0.5)]);
    const first = forbids(low[0], low[1]);
    for (let n = 0; n < HALVINGS; n++) {
      const middle = low.map((node, d) => (node + high[d]) / 2);
      if (forbids(middle[0], middle[1]) === first) low = middle;
      else high = middle;
    }
    return { x: across(low[0]), y: up(low[1]) };
  }
  const { coordinates } = contours().size([NODES, NODES]).smooth(false).contour(grid, 0.5);
  return { rings: coordinates.flat().map((ring) => ring.map(onEdge)), upright, holds };
}

export const OUTSIDE_ENVELOPE = 'Outside the envelope';

export const forbiddenKey = (forbidden?: Forbidden): Series[] =>
  forbidden ? [legendEntry({ label: OUTSIDE_ENVELOPE, tone: 'ink', width: 0, marker: 'rect' })] : [];

/** It covers what lies beneath: nothing is claimed of a place where the rig is never sent. */
export function drawForbidden({ ctx, scales: { x, y } }: Chart, forbidden?: Forbidden): void {
  if (!forbidden) return;
  const height = (value: number) =>
    forbidden.upright ? y.getPixelForDecimal(value) : y.getPixelForValue(value);
  const outline = new Path2D();
  for (const ring of forbidden.rings) {
    ring.forEach((point, n) =>
      outline[n === 0 ? 'moveTo' : 'lineTo'](x.getPixelForValue(point.x), height(point.y)),
    );
    outline.closePath();
  }
  ctx.save();
  for (const fill of [colour('panel'), `${colour('ink')}38`]) {
    ctx.fillStyle = fill;
    ctx.fill(outline, 'evenodd');
  }
  [ctx.strokeStyle, ctx.lineWidth] = [colour('faint'), 1];
  ctx.stroke(outline);
  ctx.restore();
}
