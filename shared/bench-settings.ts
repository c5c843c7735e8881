import { z } from 'zod';

function isAddress(text: string): boolean {
  const tcp = /^tcp:\/\/(?:\[[\da-f:]+\]|[^\s:/]+):(\d+)$/i.exec(text);
  if (tcp) return Number(tcp[1]) >= 1 && Number(tcp[1]) <= 65535;
  return text.trim() !== '' && !text.includes('://') && !/^[\w.-]+:\d+$/.test(text);
}

const link = {
  address: z
    .string()
    .refine(isAddress, 'must be tcp://HOST:PORT or a serial port such as COM3 or /dev/ttyUSB0'),
  baudRate: z.int().positive().default(115200),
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
