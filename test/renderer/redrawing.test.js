import { expect, onTestFinished, test, vi } from 'vitest';
import { redrawer } from '../../src-renderer/charts/redrawing.ts';

/** When a chart that takes `drawMs` is drawn, if it changes twice every 100 ms. */
async function drawTimes(drawMs, sparing) {
  vi.useFakeTimers({ now: 0, toFake: ['Date', 'setTimeout'] });
  const drawn = [];
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => Date.now() + drawn.length * drawMs);
  onTestFinished(() => (clock.mockRestore(), vi.useRealTimers()));
  const redrawSoon = redrawer(() => sparing);
  const draw = () => drawn.push(Date.now());
  for (let change = 0; change < 20; change++)
    setTimeout(() => (redrawSoon(draw), redrawSoon(draw)), 100 * change);
  await vi.runAllTimersAsync();
  return drawn;
}

test('quick charts follow every change, also beside a real bench', async () => {
  expect(await drawTimes(5, true)).toHaveLength(20);
});

test('slow charts rest only beside a real bench, and still show the last change', async () => {
  expect(await drawTimes(30, false)).toHaveLength(20);
  const drawn = await drawTimes(30, true);
  expect(drawn.length).toBeLessThanOrEqual(10);
  expect(drawn.at(-1)).toBeGreaterThanOrEqual(1900);
});
