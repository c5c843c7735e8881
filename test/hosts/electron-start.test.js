import { expect, test } from 'vitest';
import { DOUBLED, launchHost, openHost } from '../support/electron.js';

test.for([
  ['scheme', 'no scheme'],
  ['window', 'no window'],
  ['load', 'ERR_FAILED'],
  ['page', 'page is missing'],
  ['preload', 'no bridge'],
])(
  'a start that fails at the %s gives its cause in a dialog, or else to the launcher',
  async ([fails, cause]) => {
    const [alone, launched] = [true, false].map((noLauncher) => launchHost({ fails, noLauncher }).done);
    expect(await alone).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(`could not start: .*${cause}`),
    });
    expect(await launched).toEqual({ code: 1, stdout: '', stderr: expect.stringContaining(cause) });
  },
);

test('a service that cannot be made gives a dialog too', async () => {
  const noHome = `import os from 'node:os';
    import { syncBuiltinESMExports } from 'node:module';
    delete process.env.TIPTOE_HOME;
    os.homedir = () => { throw new Error('no home folder'); };
    syncBuiltinESMExports();`;
  const args = ['--import', `data:text/javascript,${encodeURIComponent(noHome)}`, ...DOUBLED];
  expect(await launchHost({ noLauncher: true }, args).done).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('no home folder'),
  });
});

test.for(['wayland', 'loadHangs'])('the window is shown though it never gets ready to: %s', async (cause) => {
  const { seen } = await openHost({ [cause]: true });
  expect((await seen()).window.show).toBe(true);
});
