// The screens in a real browser, with a record of how smoothly they are drawn.
import type { Page } from 'playwright-core';
import { launchBrowser } from '../scripts/chromium.ts';
import { figure } from '../shared/wording/format.ts';

const RECORD_FRAMES = `{
  window.frameTimes = [];
  const frame = (time) => (frameTimes.push(time), (window.nextFrame = requestAnimationFrame(frame)));
  window.nextFrame = requestAnimationFrame(frame);
}`;

export interface Screen {
  page: Page;
  /** Describes the waits between the frames during `work`. Recording them is a load of its own. */
  frames(work: () => Promise<void>): Promise<string>;
  heapMegabytes(): Promise<number>;
  close(): Promise<void>;
}

export async function openScreen(url: string, name: string): Promise<Screen> {
  const browser = await launchBrowser();
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  await page.goto(url);
  await page.getByRole('navigation').getByRole('button', { name }).click();

  const session = await page.context().newCDPSession(page);
  return {
    page,
    async frames(work) {
      await page.evaluate(RECORD_FRAMES);
      await work();
      const times = await page.evaluate<number[]>('cancelAnimationFrame(nextFrame), frameTimes');
      const waits = times.slice(1).map((time, i) => time - times[i]);
      const seconds = (times[times.length - 1] - times[0]) / 1000;
      waits.sort((a, b) => a - b);
      const at = (share: number) => Math.round(waits[Math.ceil(share * waits.length) - 1]);
      return `${figure(waits.length / seconds, 2)} frames a second, 99% within ${at(0.99)} ms, worst ${at(1)} ms`;
    },
    async heapMegabytes() {
      await session.send('HeapProfiler.collectGarbage');
      return (await session.send('Runtime.getHeapUsage')).usedSize / 1e6;
    },
    close: () => browser.close(),
  };
}
