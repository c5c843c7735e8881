import { DEFAULT_BAUD_RATE, type Parity } from '../../../shared/settings/bench/link.ts';
import { messageOf } from '../../../shared/basics/errors.ts';
import { BenchError } from '../bench.ts';
import type { Connection, Listener } from './connection.ts';
import { wakeOnPromises } from './waking.ts';

const BITS_PER_CHARACTER = 11;

export const characterMs = (baudRate: number): number => (1000 * BITS_PER_CHARACTER) / baudRate;

export interface SerialFormat {
  baudRate?: number;
  parity?: Parity;
  stopBits?: 1 | 2;
  dataBits?: 7 | 8;
  flowControl?: 'none' | 'rtscts' | 'xonxoff';
}

/** Opening or closing can hang in the driver of an adapter that is half unplugged. */
const DRIVER_TIMEOUT_MS = 3000;

// serialport gives no error codes, only each system's own text. Windows calls a busy port "Access denied".
const causes: [RegExp, string][] = [
  [/no such (file|device)|file not found/i, 'there is no such port. Is the cable plugged in?'],
  [/busy|cannot lock|access denied/i, 'the port is busy. Close the other program that uses it.'],
  [/permission denied/i, "permission denied. On Linux, join the port's group, usually dialout."],
  [/inappropriate ioctl|is a directory/i, 'it is not a serial port.'],
];

export function explainSerialError(error: unknown): string {
  const text = messageOf(error);
  return causes.find(([pattern]) => pattern.test(text))?.[1] ?? text;
}

export async function connectSerial(
  path: string,
  format: SerialFormat,
  listener: Listener,
): Promise<Connection> {
  try {
    return await openPort(path, format, listener);
  } catch (error) {
    throw new BenchError('link', `Cannot open ${path}: ${explainSerialError(error)}`);
  }
}

async function openPort(path: string, format: SerialFormat, listener: Listener): Promise<Connection> {
  // Loaded late, so that TCP and the simulators work where its native part does not.
  const { SerialPort } = await import('serialport').catch((error: unknown) => {
    throw new Error('serial ports are unavailable, because the serialport package did not load.', {
      cause: error,
    });
  });
  const { baudRate = DEFAULT_BAUD_RATE, parity = 'none', stopBits = 1, dataBits = 8, flowControl } = format;
  const flow = {
    rtscts: flowControl === 'rtscts',
    xon: flowControl === 'xonxoff',
    xoff: flowControl === 'xonxoff',
  };
  const port = new SerialPort({ path, baudRate, parity, stopBits, dataBits, ...flow, autoOpen: false });
  const close = () =>
    new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, DRIVER_TIMEOUT_MS);
      port.close(() => {
        clearTimeout(timer);
        resolve();
      });
    });
  port.on('error', (error) => listener.lost(error.message));
  port.on('close', () => listener.lost('the port was closed or unplugged'));

  await new Promise<void>((resolve, reject) => {
    let late = false;
    const timer = setTimeout(() => {
      late = true;
      reject(new Error(`its driver did not respond in ${DRIVER_TIMEOUT_MS / 1000} s.`));
    }, DRIVER_TIMEOUT_MS);
    port.open((error) => {
      clearTimeout(timer);
      if (error) reject(error);
      else if (late) void close();
      else resolve();
    });
  });
  port.on('data', (bytes: Buffer) => listener.data(bytes));
  const letSleep = wakeOnPromises();
  return { write: (bytes) => void port.write(bytes), close: () => close().finally(letSleep) };
}
