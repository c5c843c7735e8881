// Review and the live screen with 100,000 samples, in a real browser.
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Page } from 'playwright-core';
import type { Campaign } from '../shared/settings/campaign.ts';
import { figure } from '../shared/wording/format.ts';
import type { JournalRecord } from '../shared/formats/journal.ts';
import { KNOWN_SAFE } from '../shared/wording/words.ts';
import { journalFile, readSettings, settingsFile, settingsText } from '../src-main/journal/folder.ts';
import { readJournal } from '../src-main/journal/journal.ts';
import { range, sum } from '../src-main/numerics/vectors.ts';
import { packageFile } from '../src-main/paths.ts';
import { historyOf } from '../src-main/learning/online/history.ts';
import { startApplication } from './application.ts';
import { openScreen } from './browser.ts';

const SAMPLES = 100_000;
const LIVE_MINUTES = 3;

/** Running so many sections takes hours, so a finished campaign's are repeated, and set aside by the point budget. */
function lengthen(folder: string, campaign: Campaign): void {
  const { records } = readJournal(journalFile(folder));
  const history = historyOf(campaign, records);
  const round = records
    .slice(records.findIndex((record) => record.type === 'section' && record.kind === 'explore'))
    .filter(({ type }) => type !== 'hyperparameters' && type !== 'end');
  const write = (record: JournalRecord) => (history.take(record), `${JSON.stringify(record)}\n`);
  while (history.samples < SAMPLES) {
    const known = history.examples.length;
    const lines = round.map((record) => {
      const samples = history.samples + Number(record.type === 'sample');
      return write('t' in record ? { ...record, t: (samples * campaign.samplePeriodMs) / 1000 } : record);
    });
    const dropped = range(history.examples.length - known).map((i) => known + i);
    lines.push(write({ type: 'hyperparameters', processes: history.processes!, dropped }));
    appendFileSync(journalFile(folder), lines.join(''));
  }
  writeFileSync(settingsFile(folder), settingsText({ ...campaign, sections: 2 * history.explored }));
}

async function settled(page: Page): Promise<void> {
  await page.locator('canvas').first().waitFor({ timeout: 0 });
  while (await page.locator('[aria-busy=true]').count()) await sleep(200);
}

/** Of a process and all that it has started. Only Linux says so this simply. */
function residentMegabytes(pid: number): number {
  if (process.platform !== 'linux') return NaN;
  const own = Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))![1]) / 1000;
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? [];
  return own + sum(children.map(Number).map(residentMegabytes));
}

export async function screens(): Promise<void> {
  const { ask, url, pid, close } = await startApplication();
  const campaign = readSettings(packageFile('examples/rail.json'));
  const { id } = await ask('startRun', { campaign, rehearsal: false, confirmed: false, speed: 0 });
  while ((await ask('live', {}))!.state !== 'ended') await sleep(1000);
  lengthen(id, campaign);

  const screen = await openScreen(url, 'Campaigns');
  const { page } = screen;
  const press = (name: string) => page.getByRole('button', { name, exact: true }).click();
  const began = performance.now();
  await press('Open');
  await page.getByRole('group', { name: /^Traces/ }).waitFor();
  console.log(
    `Review of ${SAMPLES} samples: traces after ${figure((performance.now() - began) / 1000, 2)} s`,
  );
  await settled(page);
  // The costliest of the curves.
  const showCoverage = () =>
    page
      .getByLabel('Curve')
      .selectOption(KNOWN_SAFE)
      .then(() => sleep(200));
  await showCoverage();
  await settled(page);
  const zooming = await screen.frames(async () => {
    for (const name of ['Zoom in', 'Zoom out', 'Zoom in', 'Zoom out'])
      for (let i = 0; i < 5; i++) await press(name).then(() => sleep(400));
  });
  console.log(`  zooming: ${zooming}`);
  await page.getByRole('slider', { name: 'Timeline' }).fill('10000');
  await press('Replay');
  console.log(`  replaying: ${await screen.frames(() => sleep(15_000))}`);

  await ask('resumeRun', { id, confirmed: false, speed: 1 });
  await page.getByRole('navigation').getByRole('button', { name: 'Live' }).click();
  await showCoverage();
  await settled(page);
  console.log('Live, going on from there at 10 samples a second');
  for (let minute = 1; minute <= LIVE_MINUTES; minute++) {
    let most = 0;
    const watch = setInterval(() => (most = Math.max(most, residentMegabytes(pid))), 500);
    const frames = await screen.frames(() => sleep(60_000)).finally(() => clearInterval(watch));
    const memory = `page ${figure(await screen.heapMegabytes(), 3)} MB, service at most ${figure(most, 3)} MB`;
    console.log(`  minute ${minute}: ${frames}; ${memory}`);
  }
  await screen.close();
  await close();
}
