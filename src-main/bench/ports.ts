import { readdir, readFile, realpath } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { messageOf } from '../../shared/basics/errors.ts';

export interface Port {
  path: string;
  description: string;
}

export interface PortList {
  ports: Port[];
  /** Why the list may be incomplete. */
  note?: string;
}

/** From a USB adapter's tty up to the device that holds its name. */
const USB_LEVELS = 3;

function describe(names: (string | undefined)[], vendorId?: string, productId?: string): string {
  const usb = vendorId && productId && `(USB ${vendorId}:${productId})`;
  return [...names, usb].filter(Boolean).join(' ') || 'Serial port';
}

const inOrder = (ports: Port[]) =>
  ports.toSorted((a, b) => a.path.localeCompare(b.path, 'en', { numeric: true }));

const attribute = (folder: string, name: string) =>
  readFile(join(folder, name), 'utf8').then(
    (text) => text.trim(),
    () => undefined,
  );

async function describeDevice(device: string): Promise<string> {
  for (let level = 0, folder = device; level < USB_LEVELS; level++, folder = dirname(folder)) {
    const [maker, product, vendorId, productId] = await Promise.all(
      ['manufacturer', 'product', 'idVendor', 'idProduct'].map((name) => attribute(folder, name)),
    );
    if (vendorId) return describe([maker, product], vendorId, productId);
  }
  return describe([]);
}

/** Linux's own account of its ports, from the `dev` and `sys` folders under `root`. Opens none of them. */
export async function scanPorts(root = '/'): Promise<Port[]> {
  const ports: Port[] = [];
  for (const name of await readdir(join(root, 'dev')).catch(() => [])) {
    const tty = join(root, 'sys/class/tty', name);
    const device = await realpath(join(tty, 'device')).catch(() => undefined);
    // The kernel makes spare ttyS nodes, of type 0, with no hardware behind them.
    const exists = device
      ? (await attribute(tty, 'type')) !== '0'
      : /^(tty(USB|ACM|AMA)|rfcomm)\d+$/.test(name);
    if (exists)
      ports.push({
        path: join(root, 'dev', name),
        description: device ? await describeDevice(device) : describe([]),
      });
  }
  return inOrder(ports);
}

/** Never throws. */
export async function listPorts(): Promise<PortList> {
  try {
    const { SerialPort } = await import('serialport');
    const ports = (await SerialPort.list()).map(({ path, manufacturer, vendorId, productId }) => ({
      path,
      description: describe([manufacturer], vendorId, productId),
    }));
    return { ports: inOrder(ports) };
  } catch (error) {
    const reason = messageOf(error).includes('udevadm ENOENT')
      ? 'udevadm is not installed'
      : messageOf(error);
    if (process.platform !== 'linux') return { ports: [], note: `Ports cannot be listed: ${reason}.` };
    return {
      ports: await scanPorts(),
      note: `This list comes from /dev and /sys, because the usual way failed: ${reason}.`,
    };
  }
}
