import { expect, test } from 'vitest';
import { journalOf } from '../support/cli.js';
import { eventually, openHost } from '../support/electron.js';

test('closing without a run asks nothing', async () => {
  const { act, exited } = await openHost();
  await act('emit', 'window', 'close');
  expect(await exited).toBe(0);
});

test('closing with unsaved settings asks first', async () => {
  const { act, call, dialog, exited } = await openHost();
  await call('noteUnsaved', { unsaved: true });
  await act('emit', 'window', 'close');
  const { buttons, defaultId } = await dialog();
  expect(buttons[defaultId]).toBe('Keep editing');
  await act('answer', { response: buttons.indexOf('Discard and quit') });
  expect(await exited).toBe(0);
});

test('closing or quitting during a run asks once, and then takes the planned way home', async () => {
  const { act, simulate, dialog, exited } = await openHost();
  const folder = await simulate();
  expect(await act('emit', 'window', 'close')).toBe(true);
  expect(await act('emit', 'app', 'before-quit')).toBe(true);
  const { buttons, defaultId, cancelId } = await dialog();
  expect([buttons[defaultId], buttons[cancelId]]).toEqual(['Keep running', 'Keep running']);
  await act('answer', { response: buttons.indexOf('Stop and quit') });
  expect(await exited).toBe(0);
  expect(journalOf(folder).at(-1)).toMatchObject({ outcome: 'stopped', safeConfirmed: true });
});

test('an unconfirmed safe state is shown before quitting, also if the run ended behind the question', async () => {
  const { act, drive, dialog, ending, exited } = await openHost();
  await drive({
    tamper: ({ verb }, mock) => (verb === 'SAFE' && mock.samples.length > 0 ? null : undefined),
  });
  await act('emit', 'window', 'close');
  await act('shortcut', 'F9');
  expect(await ending()).toMatchObject({ safeConfirmed: false });
  await act('answer', { response: 1 });
  await eventually(async () => (await dialog()).message).toContain('DID NOT CONFIRM');
  expect(await act('emit', 'window', 'close')).toBe(true);
  await act('answer', { response: 0 });
  expect(await exited).toBe(1);
});

test.for([
  ['a shutdown', async ({ act }) => expect(await act('emit', 'powerMonitor', 'shutdown')).toBe(true)],
  [
    'a query to end the session',
    async ({ act }) => expect(await act('emit', 'window', 'query-session-end')).toBe(true),
  ],
  ['the end of the session', ({ act }) => act('emit', 'window', 'session-end')],
  ['SIGTERM', ({ child }) => (process.platform === 'win32' ? child.send('SIGTERM') : child.kill('SIGTERM'))],
  ['the loss of the launcher', ({ child }) => child.disconnect()],
])('%s gives an emergency stop and ends Tiptoe, past an open question', async ([, cause]) => {
  const host = await openHost();
  const folder = await host.simulate();
  await host.act('emit', 'window', 'close');
  await cause(host);
  expect(await host.exited).toBe(0);
  expect(journalOf(folder).at(-1)).toMatchObject({ outcome: 'emergency', safeConfirmed: true });
});
