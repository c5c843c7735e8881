// Charts are redrawn together. On a slow computer they could take a core that a real bench needs, so then they rest.
import { live, running } from '../app/state.ts';

/** While a real bench runs, charts rest this many times as long as they took to draw. */
const REST = 8;

const waiting = new Set<() => void>();
let restingUntil = 0;

function drawAll(): void {
  const began = performance.now();
  const draws = [...waiting];
  waiting.clear();
  for (const draw of draws) draw();
  const now = performance.now();
  restingUntil = running.value && live.value?.clock === 'real' ? now + REST * (now - began) : 0;
}

/** However often it is asked for before then, `draw` is called once. */
export function redrawSoon(draw: () => void): void {
  if (waiting.size === 0) {
    const wait = restingUntil - performance.now();
    if (wait > 0) setTimeout(drawAll, wait);
    else queueMicrotask(drawAll);
  }
  waiting.add(draw);
}
