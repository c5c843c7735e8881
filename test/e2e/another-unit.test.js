// A model is verified on a second unit, and the two are laid over one another.
import { join } from 'node:path';
import { goTo, inspect, openPage, pick, press, see, serve, testWithBrowser } from '../support/browser.js';
import { hill } from '../support/campaigns.js';
import { hillBench, hillFiles } from '../support/cli.js';
import { scratchFolder } from '../support/folders.js';
import { storeCampaign } from '../support/stored.js';
import { pressure, verify } from '../support/verifying.js';
import { expectClose } from '../support/numbers.js';

testWithBrowser('a hotter unit is verified under its own name, and compared with the first', async () => {
  const home = scratchFolder();
  const { campaign, records } = await verify({ samples: 60 });
  storeCampaign(join(home, 'campaigns', 'hill'), campaign, records);
  const plant = hill(0.05, 12);
  const { address } = await hillBench({ step: (u) => plant(u).map((p) => 9.44 + 1.45 * (p - 9.44)) });
  const page = await openPage((await serve(home)).url, { viewport: { width: 1024, height: 680 } });

  await press(page, 'Verify on another unit…');
  await press(page, 'Choose settings…');
  await pick(page, hillFiles(address, { samplePeriodMs: 50 }).file, 'Open');
  await see(page, 'the model has a sample every 20 ms');
  await press(page, 'Choose settings…');
  await pick(page, hillFiles(address, { outputs: [{ ...pressure, targetRmse: 0.4 }] }).file, 'Open');
  await page.getByLabel('Name of the unit').fill('<b>Second</b>');
  await page.getByLabel('Sections to learn it first').fill('15');
  await page.getByLabel('Length of the cycle').fill('120');
  await inspect(page, 'unit-dialog');
  await press(page, 'Start the verification');
  await see(page, '6 sections in the start region and 15 beyond it');
  await page.getByLabel(/The rig has protection of its own/).check();
  await inspect(page, 'unit-arming');
  await press(page, 'Arm and start');
  await see(page, /Another unit’s model, “Hill”. Missed: .* gain 1.4\d/);
  await inspect(page, 'unit-live');

  await press(page, 'Show the verification');
  await page
    .getByRole('definition')
    .getByText(/gain 1.4\d/)
    .waitFor();
  await inspect(page, 'unit-models');
  await page.getByRole('button', { name: /^Hill/ }).click();
  await see(page, 'Passed: every target is met');
  await inspect(page, 'unit-first-model');

  await goTo(page, 'Campaigns');
  await page
    .getByRole('row', { name: '<b>Second</b>' })
    .getByText('Missed with the model of “Hill”')
    .waitFor();
  for (const name of ['Hill', '<b>Second</b>']) await page.getByLabel(`Compare ${name}`).check();
  await inspect(page, 'unit-campaigns');
  await press(page, 'Compare');
  await see(page, /Passed: .* with Tiptoe’s cycle, over \d+ samples: p [\d.]+ MPa \(target 0.3 MPa\)/);
  await page.getByRole('row', { name: /Unlike: Target of p 0.3 MPa 0.4 MPa/ }).waitFor();
  await inspect(page, 'unit-compare');
  await press(page, 'Responses and steady state');
  await page.getByRole('img', { name: /p at rest, over a/ }).waitFor();
  await inspect(page, 'unit-overlay');
  const gains = await page.getByRole('cell', { name: /MPa per V/ }).allTextContents();
  expectClose(parseFloat(gains[1]) / parseFloat(gains[0]), 1.45, 0.099);

  await page.getByLabel('a', { exact: true }).fill('10');
  await see(page, 'No model knows this point.');
});
