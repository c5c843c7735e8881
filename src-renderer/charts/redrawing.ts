// Charts are redrawn together. On a slow computer they could take a core that a real bench needs.

/** Charts rest this many times as long as they took to draw. */
const REST = 8;
/** In a hidden or starved page a drawing may seem to take any time. */
const LONGEST_REST_MS = 500;

/** Gives a function that calls `draw` soon, and once however often it is asked. It rests while `sparing` says so. */
export function redrawer(sparing: () => boolean): (draw: () => void) => void {
  const waiting = new Set<() => void>();
  let restingUntil = 0;

  function drawAll(): void {
    const began = performance.now();
    const draws = [...waiting];
    waiting.clear();
    for (const draw of draws) draw();
    const now = performance.now();
    restingUntil = sparing() ? now + Math.min(LONGEST_REST_MS, REST * (now - began)) : 0;
  }

  return (draw) => {
    if (waiting.size === 0) {
      const wait = restingUntil - performance.now();
      if (wait > 0) setTimeout(drawAll, wait);
      else queueMicrotask(drawAll);
    }
    waiting.add(draw);
  };
}
