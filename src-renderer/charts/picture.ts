import { fileStem } from '../../shared/wording/format.ts';
import { call } from '../app/client.ts';
import { pickPath } from '../app/files.ts';
import { inform } from '../app/messages.ts';
import { colour } from './series.ts';

const HEADING = 28;

/** A legend's sample of a line or a marker. */
function drawKey(context: CanvasRenderingContext2D, key: SVGPathElement, x: number, y: number): void {
  const { fill, stroke, strokeWidth, strokeDasharray, opacity } = getComputedStyle(key);
  const path = new Path2D(key.getAttribute('d')!);
  context.save();
  context.translate(x, y);
  Object.assign(context, { fillStyle: fill, strokeStyle: stroke, lineWidth: parseFloat(strokeWidth) });
  context.globalAlpha = Number(opacity);
  context.setLineDash(strokeDasharray.match(/[\d.]+/g)?.map(Number) ?? []);
  if (fill === 'none') context.stroke(path);
  else context.fill(path);
  context.restore();
}

/** Saves the charts within `element` as they are laid out now, under a title, as one PNG. */
export async function savePicture(element: HTMLElement, title: string): Promise<void> {
  const charts = [...element.querySelectorAll('canvas')].map((canvas) => ({
    canvas,
    box: canvas.getBoundingClientRect(),
  }));
  if (charts.length === 0) return inform('There is no chart here yet.');
  const captions = [...element.querySelectorAll('[data-caption]')].map((caption) => ({
    text: caption.textContent?.trim() ?? '',
    style: getComputedStyle(caption),
    box: caption.getBoundingClientRect(),
  }));
  const edge = (side: 'left' | 'top' | 'right' | 'bottom') =>
    [...charts, ...captions].map(({ box }) => box[side]);
  const [left, top] = [Math.min(...edge('left')), Math.min(...edge('top')) - HEADING];
  const picture = document.createElement('canvas');
  picture.width = (Math.max(...edge('right')) - left) * devicePixelRatio;
  picture.height = (Math.max(...edge('bottom')) - top) * devicePixelRatio;
  const context = picture.getContext('2d')!;
  context.fillStyle = colour('panel');
  context.fillRect(0, 0, picture.width, picture.height);
  context.scale(devicePixelRatio, devicePixelRatio);
  context.fillStyle = colour('ink');
  context.font = `600 13px ${getComputedStyle(element).fontFamily}`;
  context.fillText(title, 10, 19);
  for (const { canvas, box } of charts)
    context.drawImage(canvas, box.left - left, box.top - top, box.width, box.height);
  for (const key of element.querySelectorAll<SVGPathElement>('[data-key]')) {
    const box = key.ownerSVGElement!.getBoundingClientRect();
    drawKey(context, key, box.left - left, box.top - top);
  }
  context.textBaseline = 'middle';
  for (const { text, style, box } of captions) {
    [context.fillStyle, context.globalAlpha] = [
      text ? style.color : style.backgroundColor,
      Number(style.opacity),
    ];
    context.font = `${style.fontSize} ${style.fontFamily}`;
    // One without text is a scale's patch of colour.
    if (text) context.fillText(text, box.left - left, box.top - top + box.height / 2, box.width);
    else context.fillRect(box.left - left, box.top - top, box.width, box.height);
  }

  const path = await pickPath({
    kind: 'save',
    title: 'Save the chart',
    name: `${fileStem(title)}.png`,
    extensions: ['png'],
  });
  if (!path) return;
  await call('savePicture', { path, png: picture.toDataURL('image/png').split(',')[1] });
  inform(`Saved ${path}`);
}
