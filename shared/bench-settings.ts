import { z } from 'zod';
import { link } from './bench-link.ts';
import { modbusSchema } from './bench-modbus.ts';
import { scpiSchema } from './bench-scpi.ts';

export {
  ADDRESS_RULE,
  DEFAULT_BAUD_RATE,
  isSerialPath,
  tcpEndpoint,
  type TcpEndpoint,
} from './bench-link.ts';

export const simulatorNames = ['rail', 'dosing', 'winding', 'experiment1', 'experiment2'] as const;
export type SimulatorName = (typeof simulatorNames)[number];

export const benchSchema = z.discriminatedUnion('driver', [
  z.strictObject({ driver: z.literal('line'), ...link }),
  modbusSchema,
  scpiSchema,
  z.strictObject({
    driver: z.literal('simulator'),
    /** `stand-in` is an invented plant with the campaign's own channels. */
    plant: z.enum([...simulatorNames, 'stand-in']),
    /** Sensor standard deviations by output name, in place of the plant's own. */
    noise: z.record(z.string(), z.number().min(0)).optional(),
  }),
]);

export type BenchSettings = z.infer<typeof benchSchema>;
export type SimulatorSettings = Extract<BenchSettings, { driver: 'simulator' }>;
