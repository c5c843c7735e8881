import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { listPorts, scanPorts } from '../../src-main/bench/ports.ts';
import { scratchFolder } from '../support/folders.js';

const onLinux = test.runIf(process.platform === 'linux');

onLinux('ports are found and described from /dev and /sys', async () => {
  const root = scratchFolder();
  const made = (path) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    return join(root, path);
  };
  const write = (path, text = '') => writeFileSync(made(path), `${text}\n`);
  for (const name of ['null', 'tty1', 'ttyS0', 'ttyS1', 'ttyUSB10', 'ttyUSB2']) write(`dev/${name}`);
  const usb = {
    manufacturer: 'Acme',
    product: 'RS-485',
    idVendor: '1234',
    idProduct: 'abcd',
    'port/ttyUSB2/uevent': '',
  };
  for (const [name, text] of Object.entries(usb)) write(`sys/devices/usb/${name}`, text);
  symlinkSync(join(root, 'sys/devices/usb/port/ttyUSB2'), made('sys/class/tty/ttyUSB2/device'));
  for (const [name, type] of [
    ['ttyS0', 4],
    ['ttyS1', 0],
  ]) {
    write(`sys/class/tty/${name}/type`, type);
    write(`sys/class/tty/${name}/device/uevent`);
  }
  expect(await scanPorts(root)).toEqual([
    { path: join(root, 'dev/ttyS0'), description: 'Serial port' },
    { path: join(root, 'dev/ttyUSB2'), description: 'Acme RS-485 (USB 1234:abcd)' },
    { path: join(root, 'dev/ttyUSB10'), description: 'Serial port' },
  ]);
});

onLinux('listing survives a missing udevadm, and says so', async () => {
  vi.stubEnv('PATH', scratchFolder());
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(await listPorts()).toEqual({
    ports: await scanPorts(),
    note: expect.stringMatching(/udevadm is not installed/),
  });
});

onLinux("udevadm's list is used where there is one", async () => {
  const folder = scratchFolder();
  const lines = [
    'P: /devices/x',
    'N: ttyACM0',
    'E: DEVNAME=/dev/ttyACM0',
    'E: ID_VENDOR_ENC=Acme',
    'E: ID_VENDOR_ID=1234',
    'E: ID_MODEL_ID=abcd',
  ];
  writeFileSync(join(folder, 'udevadm'), `#!/bin/sh\necho '${lines.join('\n')}'\n`, { mode: 0o755 });
  vi.stubEnv('PATH', folder);
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(await listPorts()).toEqual({
    ports: [{ path: '/dev/ttyACM0', description: 'Acme (USB 1234:abcd)' }],
  });
});
