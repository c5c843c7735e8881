import { join } from 'node:path';
import { expect } from 'vitest';
import { inspect, openPage, press, see, serve, testWithBrowser } from '../support/browser.js';
import { hill, hillSettings, runInProcess } from '../support/campaigns.js';
import { scratchFolder } from '../support/folders.js';
import { storeCampaign, withLongPause } from '../support/stored.js';

testWithBrowser(
  '100,000 samples are reviewed with their one peak in sight, and zooming leaks no memory',
  async () => {
    const home = scratchFolder();
    const { campaign, records } = await runInProcess(hillSettings({ sections: 5 }), hill());
    storeCampaign(join(home, 'campaigns', 'long'), campaign, withLongPause(records, 100_000, 54_321));
    const page = await openPage((await serve(home)).url);
    await press(page, 'Open');
    await see(page, '3 MPa beyond');
    await inspect(page, 'review-long');

    /** The alarm-coloured pixels above the limit's line, which only the peak's marker has. */
    const peakPixels = () =>
      page.getByRole('img', { name: /drag to zoom\): p against/ }).evaluate((canvas) => {
        const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
        const red = (x, y) =>
          data[4 * (y * canvas.width + x)] > 150 && data[4 * (y * canvas.width + x) + 1] < 90;
        const middle = Array.from({ length: 100 }, (_, i) => Math.round(canvas.width * 0.57) - 50 + i);
        const rows = Array.from({ length: canvas.height }, (_, y) => middle.filter((x) => red(x, y)).length);
        return rows.slice(0, rows.indexOf(Math.max(...rows)) - 3).reduce((a, b) => a + b, 0);
      });
    await expect.poll(peakPixels, { timeout: 20_000 }).toBeGreaterThan(10);

    const session = await page.context().newCDPSession(page);
    const heapAfter = async (zooms) => {
      for (let i = 0; i < zooms; i++) for (const button of ['Zoom in', 'Show all']) await press(page, button);
      await session.send('HeapProfiler.collectGarbage');
      return (await session.send('Runtime.getHeapUsage')).usedSize;
    };
    const before = await heapAfter(4);
    expect(await heapAfter(12)).toBeLessThan(before + 3e6);
  },
);
