import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { launchHost, openHost } from '../support/electron.js';

test('the window is sandboxed, large enough, and can go nowhere and be granted nothing', async () => {
  const { act, seen } = await openHost();
  const { window, schemes, spellChecker } = await seen();
  expect(window).toMatchObject({ show: true, minimum: [1280 + 16, 720 + 60] });
  expect(window.webPreferences).toMatchObject({
    contextIsolation: true,
    sandbox: true,
    nodeIntegration: false,
    backgroundThrottling: false,
  });
  expect(schemes).toEqual([{ scheme: 'tiptoe', privileges: { standard: true, secure: true } }]);
  expect(spellChecker).toBe(false);
  expect(await act('exposed')).toEqual(['call', 'listen', 'pickPath']);
  for (const event of ['will-navigate', 'will-frame-navigate', 'will-attach-webview'])
    expect(await act('emit', 'page', event), event).toBe(true);
  expect(await act('emit', 'session', 'will-download')).toBe(true);
  expect(await act('openWindow')).toEqual({ action: 'deny' });
  expect(await act('permissions')).toEqual([false, false, false]);
});

test('only the pages are served, with their policy, and only they are listened to', async () => {
  const { act, call, home } = await openHost();
  const { status, headers } = await act('fetch', 'tiptoe://app/', 'GET');
  expect([status, headers['content-security-policy']]).toEqual([
    200,
    expect.stringContaining("default-src 'none'"),
  ]);
  for (const url of ['other/', 'app.other/', 'app/../preload.cjs', 'app/..%2f..%2fvitest.config.js'])
    expect((await act('fetch', `tiptoe://${url}`, 'GET')).status, url).toBe(404);
  expect((await act('fetch', 'tiptoe://app/', 'POST')).status).toBe(404);

  expect((await call('about')).home).toBe(home);
  for (const who of ['other window', 'subframe', 'lost frame', 'other origin'])
    expect(await act('sendAs', who), who).toEqual(Array(2).fill(expect.stringContaining('own page')));
});

test('a path is used only after the user has picked it', async () => {
  const { act, call, dialog, home } = await openHost();
  const [path, other] = ['chart.png', 'other.png'].map((name) => join(home, name));
  const request = { kind: 'save', title: 'Save', name: 'chart.png', extensions: ['png'] };
  const save = (fields) => call('savePicture', { png: 'AAAA', ...fields });
  async function pick(request, answer) {
    const picking = act('bridge', 'pickPath', request);
    const shown = await dialog();
    expect(await act('bridge', 'pickPath', request)).toBe(null);
    await act('answer', answer);
    return [await picking, shown];
  }

  expect(await pick(request, { canceled: true, filePath: path })).toMatchObject([null, { kind: 'save' }]);
  await expect(save({ path })).rejects.toThrow('chosen in a dialog');
  expect(await pick(request, { canceled: false, filePath: path })).toMatchObject([
    path,
    { modal: true, defaultPath: 'chart.png', filters: [{ extensions: ['png'] }] },
  ]);
  await save({ path });
  for (const fields of [{ path: other }, { path, paths: [path, other] }, { paths: other }, { path: null }])
    await expect(save(fields)).rejects.toThrow('chosen in a dialog');
  const inList = [JSON.stringify({ path: other, png: 'AAAA' })];
  expect(await act('bridge', 'call', 'savePicture', inList)).toContain('must be text');
  expect(await act('bridge', 'call', 'live', '{')).toContain('not JSON');
  expect([existsSync(path), existsSync(other)]).toEqual([true, false]);

  expect(await pick({ kind: 'folder', title: 'Open' }, { canceled: false, filePaths: [home] })).toMatchObject(
    [home, { properties: ['openDirectory'] }],
  );
  await expect(call('listFolder', { folder: home })).rejects.toThrow('own dialog');
  for (const change of [{ kind: 'run' }, { name: '../x.png' }, { extensions: 'png' }, { defaultPath: home }])
    await expect(act('bridge', 'pickPath', { ...request, ...change })).rejects.toThrow('no valid request');
});

test('a saved name gets its ending, and dialogs open where the last one ended', async () => {
  const { act, call, dialog, home } = await openHost();
  const [typed, path] = ['chart 1.5', 'chart 1.5.png'].map((name) => join(home, 'pictures', name));
  mkdirSync(dirname(path));
  const request = { kind: 'save', title: 'Save', name: 'chart.png', extensions: ['png'] };
  const reply = async (answer) => {
    const shown = await dialog();
    await act('answer', answer);
    return shown;
  };

  let picking = act('bridge', 'pickPath', request);
  await reply({ filePath: typed });
  expect(await picking).toBe(path);
  await expect(call('savePicture', { png: 'AAAA', path: typed })).rejects.toThrow('chosen in a dialog');
  await call('savePicture', { png: 'AAAA', path });

  picking = act('bridge', 'pickPath', request);
  expect((await reply({ filePath: typed })).defaultPath).toBe(join(dirname(path), 'chart.png'));
  expect((await reply({ response: 1 })).message).toBe('chart 1.5.png exists already.');
  expect(await reply({ filePath: typed })).toMatchObject({ kind: 'save', defaultPath: path });
  await reply({ response: 0 });
  expect(await picking).toBe(path);

  picking = act('bridge', 'pickPath', { kind: 'open', title: 'Open' });
  expect((await reply({ canceled: true })).defaultPath).toBe(dirname(path));
  await picking;
  rmSync(dirname(path), { recursive: true });
  picking = act('bridge', 'pickPath', { kind: 'open', title: 'Open' });
  expect(await reply({ canceled: true })).not.toHaveProperty('defaultPath');
  await picking;
});

test('the window fits a small screen, and a second instance only brings it forward', async () => {
  const second = launchHost({ secondInstance: true });
  const { act, seen } = await openHost({ screen: { width: 1366, height: 728 } });
  expect(await second.done).toMatchObject({ code: 0, stderr: expect.stringContaining('open already') });
  await act('minimize');
  await act('emit', 'app', 'second-instance');
  expect((await seen()).window).toMatchObject({
    minimum: [1296, 728],
    size: [1366, 728],
    minimized: false,
    focused: true,
  });
});
