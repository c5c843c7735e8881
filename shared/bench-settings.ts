import { z } from 'zod';

export interface TcpEndpoint {
  host: string;
  port: number;
}

/** The parts of `tcp://HOST:PORT`, where an IPv6 host stands in brackets. Port 0 is let through for servers. */
export function tcpEndpoint(address: string): TcpEndpoint | undefined {
  const match = /^tcp:\/\/(?:\[([\da-f:]+)\]|([^\s:/]+)):(\d+)$/i.exec(address);
  if (!match || Number(match[3]) > 65535) return undefined;
  return { host: match[1] ?? match[2], port: Number(match[3]) };
}

/** Ports have all kinds of names, so this rules out only what was plainly meant as a network address. */
export const isSerialPath = (address: string): boolean =>
  address.trim() !== '' && !address.includes('://') && !/^[\w.-]+:\d+$/.test(address);

export const ADDRESS_RULE = 'must be tcp://HOST:PORT or a serial port such as COM3 or /dev/ttyUSB0';
export const DEFAULT_BAUD_RATE = 115200;

const isAddress = (text: string) => isSerialPath(text) || (tcpEndpoint(text)?.port ?? 0) > 0;

const link = {
  address: z.string().refine(isAddress, ADDRESS_RULE),
  baudRate: z.int().positive().default(DEFAULT_BAUD_RATE),
  /** How long to wait for a reply before asking again. */
  timeoutMs: z.number().min(5).max(60_000).default(250),
};

export const simulatorNames = ['rail', 'experiment1', 'experiment2'] as const;
export type SimulatorName = (typeof simulatorNames)[number];

export const benchSchema = z.discriminatedUnion('driver', [
  z.strictObject({ driver: z.literal('line'), ...link }),
  z.strictObject({
    driver: z.literal('simulator'),
    plant: z.enum(simulatorNames),
    /** Sensor standard deviations by output name, in place of the plant's own. */
    noise: z.record(z.string(), z.number().min(0)).optional(),
  }),
]);

export type BenchSettings = z.infer<typeof benchSchema>;
export type LineSettings = Extract<BenchSettings, { driver: 'line' }>;
export type SimulatorSettings = Extract<BenchSettings, { driver: 'simulator' }>;
