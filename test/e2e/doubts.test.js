// What the screens say while a sensor is in doubt, and how a changed rig is started again.
import { join } from 'node:path';
import { expect } from 'vitest';
import { inspect, openPage, press, see, serve, testWithBrowser } from '../support/browser.js';
import { hillBench, journalOf } from '../support/cli.js';
import { failing, plainRig, runPlain, sticks } from '../support/doubts.js';
import { scratchFolder } from '../support/folders.js';
import { expectMadeSafe } from '../support/real-time.js';
import { storeCampaign } from '../support/stored.js';

async function arm(page) {
  await page.getByLabel('The rig has protection of its own').check();
  await press(page, 'Arm and start');
}

testWithBrowser('a sensor that sticks is asked about and named, and a changed rig starts again', async () => {
  const { campaign, records } = await runPlain();
  const crashed = records.slice(
    0,
    records.findLastIndex(({ kind }) => kind === 'explore'),
  );
  let rig = plainRig({ sense: failing(70, sticks) });
  const mock = await hillBench({
    clock: 'real',
    inputs: ['demand'],
    outputs: ['pressure'],
    rest: [15],
    step: (u) => rig.step(u),
  });
  const home = scratchFolder();
  const folder = storeCampaign(
    join(home, 'campaigns', 'plain'),
    { ...campaign, sections: 60, bench: { driver: 'line', address: mock.address } },
    crashed.map((record) => (record.type === 'start' ? { ...record, clock: 'real' } : record)),
  );
  const page = await openPage((await serve(home)).url);
  await press(page, 'Resume');
  await arm(page);
  await see(page, 'to see whether this is the rig that was learned');
  await page.getByRole('status').getByText('whether the rig or its sensor is the cause').waitFor();
  await inspect(page, 'doubt-asking');
  await page
    .getByRole('alert')
    .getByText(/pressure .* Its sensor has failed/)
    .waitFor();
  expectMadeSafe(mock);

  rig = plainRig({ gives: (u) => 7 + 0.1 * u });
  await press(page, 'Resume the run');
  await arm(page);
  await page.getByRole('alert').getByText('this is not the rig that the model knows').waitFor();
  await inspect(page, 'doubt-changed');
  await page.getByRole('alert').getByRole('button', { name: 'Resume as a changed rig' }).click();
  await see(page, 'learns a new model. The earlier samples are kept');
  await inspect(page, 'doubt-arming');
  await arm(page);
  await see(page, /Initial section [3-9] of 15/);
  await inspect(page, 'doubt-again');
  await press(page, /Emergency stop/);
  await see(page, 'The bench has confirmed its safe state');
  expect(journalOf(folder).findLast(({ type }) => type === 'start').rigChanged).toBe(true);
});
