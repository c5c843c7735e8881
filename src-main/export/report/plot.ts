// Charts as SVG text, for pages that must show without a script. Series differ in their lines as well as in
// colour, so they survive a black-and-white printer.
import { scaleLinear, scaleLog, type ScaleLinear } from 'd3-scale';
import { logTicks } from '../../../shared/figures/log-ticks.ts';
import { exact, shortened } from '../../../shared/wording/format.ts';
import type { Gappy, XY } from '../../../shared/api/views.ts';
import { markup, type Markup } from './markup.ts';

export const INK = '#1b232c';
export const MODEL = '#1f66b0';
export const ALARM = '#be231a';
export const FAINT = '#8793a0';

export interface Layer {
  label?: string;
  colour: string;
  points: Gappy[];
  /** `band` runs from `points` to `other`. */
  style?: 'line' | 'dashed' | 'dots' | 'crosses' | 'band';
  other?: Gappy[];
}

export interface Plot {
  x: string;
  y: string;
  layers: Layer[];
  logY?: boolean;
  /** Labels in place of numbers along x, at 0, 1, 2, … */
  categories?: string[];
  width?: number;
  height?: number;
}

const MARGIN = { left: 58, right: 10, top: 22, bottom: 34 };
/** In pixels: a digit or a letter, and the y axis's title. */
const [LETTER, TITLE] = [6.4, 22];

const widest = (labels: string[]) => LETTER * Math.max(0, ...labels.map(({ length }) => length));

const isPoint = (point: Gappy): point is XY => Number.isFinite(point.y);

/** The unbroken parts of a series. */
function pieces(points: Gappy[]): XY[][] {
  const found: XY[][] = [[]];
  for (const point of points)
    if (isPoint(point)) found[found.length - 1].push(point);
    else found.push([]);
  return found.filter((piece) => piece.length > 0);
}

function draw({ colour, points, style = 'line', other = [] }: Layer, at: (point: XY) => string): Markup {
  const through = (piece: XY[]) => `M${piece.map(at).join('L')}`;
  if (style === 'band') {
    const within = (piece: XY[]) =>
      other.filter(isPoint).filter(({ x }) => x >= piece[0].x && x <= piece[piece.length - 1].x);
    const outline = pieces(points).map((piece) => `${through([...piece, ...within(piece).reverse()])}Z`);
    return markup`<path d="${outline}" fill="${colour}" opacity=".22"/>`;
  }
  if (style === 'line' || style === 'dashed')
    return markup`<path d="${pieces(points).map(through)}" fill="none" stroke="${colour}" stroke-linejoin="round" stroke-dasharray="${style === 'dashed' ? '5 3' : 'none'}"/>`;
  const [mark, width] = style === 'dots' ? ['h0', 3] : ['m-3-3l6 6m0-6l-6 6', 1.5];
  const marks = points.filter(isPoint).map((point) => `M${at(point)}${mark}`);
  return markup`<path d="${marks}" stroke="${colour}" stroke-width="${width}" stroke-linecap="round"/>`;
}

function legend(layers: Layer[]): Markup[] {
  let left = MARGIN.left;
  return layers.flatMap((layer) => {
    if (!layer.label) return [];
    const xs = layer.style === 'dots' || layer.style === 'crosses' ? [left + 8] : [left, left + 16];
    const row = (y: number) => xs.map((x) => ({ x, y }));
    const sample = draw(
      { ...layer, points: row(layer.other ? 6 : 10), other: row(14) },
      ({ x, y }) => `${x} ${y}`,
    );
    const entry = markup`${sample}<text x="${left + 20}" y="14">${layer.label}</text>`;
    left += 32 + 5.8 * layer.label.length;
    return entry;
  });
}

function extent(values: number[]): number[] {
  const [low, high] = [
    values.reduce((a, b) => Math.min(a, b), Infinity),
    values.reduce((a, b) => Math.max(a, b), -Infinity),
  ];
  if (values.length === 0) return [0.1, 1];
  return low < high ? [low, high] : [low - (Math.abs(low) / 2 || 1), high + (Math.abs(high) / 2 || 1)];
}

/** As many as have room for their labels. */
function ticksAlong(x: ScaleLinear<number, number>, width: number): { value: number; label: string }[] {
  const ticks = x.ticks(width / 80).map((value) => ({ value, label: exact(value) }));
  const room = widest(ticks.map(({ label }) => label)) + 2 * LETTER;
  const every = ticks.length > 1 ? Math.ceil(room / (x(ticks[1].value) - x(ticks[0].value))) : 1;
  return ticks.filter(({ value, label }, i) => i % every === 0 && x(value) + widest([label]) / 2 <= width);
}

export function plot({ layers, logY, categories, width = 700, height = 190, ...titles }: Plot): Markup {
  const all = layers.flatMap(({ points, other = [] }) => [...points, ...other]).filter(isPoint);
  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  const ys = extent(all.map((p) => p.y).filter((value) => !logY || value > 0));
  const y = (
    logY
      ? scaleLog([ys[0] / 1.2, ys[1] * 1.2], [bottom, MARGIN.top])
      : scaleLinear(ys, [bottom, MARGIN.top]).nice(5)
  ).clamp(true);
  const yTicks = logY ? logTicks(y.domain()[0], y.domain()[1]) : y.ticks(5);
  const left = Math.max(MARGIN.left, TITLE + widest(yTicks.map((value) => exact(value))));
  const x = scaleLinear(categories ? [-0.5, categories.length - 0.5] : extent(all.map((p) => p.x)), [
    left,
    right,
  ]);
  const xTicks = categories?.map((label, i) => ({ value: i, label })) ?? ticksAlong(x, width);
  const round = (value: number) => value.toFixed(1);
  return markup`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" aria-label="${titles.y} against ${titles.x}" font-family="sans-serif" font-size="11" fill="#444">
${yTicks.map((value) => markup`<path d="M${left} ${round(y(value))}H${right}" stroke="#e3e6ea"/><text x="${left - 4}" y="${round(y(value) + 4)}" text-anchor="end">${exact(value)}</text>`)}
${xTicks.map(({ value, label }) => markup`<path d="M${round(x(value))} ${bottom}v3" stroke="#888"/><text x="${round(x(value))}" y="${bottom + 14}" text-anchor="middle">${label}</text>`)}
<path d="M${left} ${MARGIN.top}V${bottom}H${right}" fill="none" stroke="#888"/>
<text x="${(left + right) / 2}" y="${height - 4}" text-anchor="middle">${shortened(titles.x, (right - left) / LETTER)}</text>
<text transform="translate(11 ${(MARGIN.top + bottom) / 2}) rotate(-90)" text-anchor="middle">${shortened(titles.y, (height - 10) / (LETTER - 1))}</text>
${layers.map((layer) => draw(layer, (point) => `${round(x(point.x))} ${round(y(point.y))}`))}${legend(layers)}
</svg>`;
}
