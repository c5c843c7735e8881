// A newcomer's mistakes. Each must be told where it was made, with the cause, and cost nothing.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { goTo, openPage, pick, press, see, serve, testWithBrowser } from '../support/browser.js';
import { hillBench, hillFiles } from '../support/cli.js';

testWithBrowser(
  'a wrong file, a wrong port and a wrong unit are each explained, and arm nothing',
  async () => {
    const inBar = await hillBench({ clock: 'real', step: () => [94.4] });
    const { file, folder } = hillFiles(join('no', 'such', 'port'), { samplePeriodMs: 200 });
    const [table, picture] = [join(folder, 'log.csv'), join(folder, 'photo.png')];
    writeFileSync(table, 'a,b\n1,2\n');
    writeFileSync(picture, Buffer.from([0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10, 0, 0, 0, 13, 0, 1, 2, 3]));
    const page = await openPage((await serve()).url);
    const told = async (name, text) => {
      await see(page, text);
      await page.screenshot({ path: `test-results/slip-${name}.png` });
    };

    await press(page, 'Open a folder…');
    await pick(page, folder, 'Choose this folder');
    await told('folder', /this is not a campaign's folder/);

    await goTo(page, 'Models');
    await press(page, 'Open a model file…');
    await pick(page, file, 'Open');
    await told('model', /settings\.json.*not a Tiptoe model/);
    await press(page, 'Fit from a recording…');
    await pick(page, picture, 'Open');
    await told('recording', /photo\.png: /);

    await goTo(page, 'Set-up');
    await press(page, /^Load/);
    await pick(page, table, 'Open');
    await told('settings', /log\.csv, line 1: this is not valid JSON/);
    await press(page, /^Load/);
    await pick(page, file, 'Open');
    await press(page, /^Start/);
    await told('port', /there is no such port/);
    await press(page, 'Cancel');

    await page.getByLabel('Address', { exact: true }).fill(inBar.address);
    await press(page, /^Start/);
    await told('unit', /p read 94\.4 MPa, above its limit of 18 MPa\. Check the rig, the limit and its unit/);
    await page.getByLabel('The rig has protection of its own').check();
    expect(await page.getByRole('button', { name: 'Arm and start' }).isDisabled()).toBe(true);
    expect(inBar.received('ARM')).toEqual([]);
  },
);
