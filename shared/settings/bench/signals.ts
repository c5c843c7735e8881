// XCP, CAN and OPC UA: devices whose values have names, so that one form of map serves all three.
import * as z from 'zod';
import { link, opcUaEndpoint, scaling, tcpEndpoint, timing, udpEndpoint } from './link.ts';
import { valueAt } from '../problems.ts';
import { ifSound } from '../sound.ts';

const signal = z.string().regex(/\S/, 'must not be empty');
const file = z.string().min(1);
/** It counts as set while any bit of `mask` is, or without one, while it is not 0. */
const status = z.strictObject({ signal, mask: z.int().min(1).max(0xffffffff).optional() });

const map = {
  inputs: z.record(z.string(), z.strictObject({ signal, readBack: signal.optional(), ...scaling })),
  outputs: z.record(
    z.string(),
    z.strictObject({
      signal,
      /** Raw values that are no measurement, in place of a DBC file's labels. An empty list sets its limits aside too. */
      noValue: z.array(z.number()).optional(),
      ...scaling,
    }),
  ),
  enable: z
    .strictObject({
      signal,
      on: z.number().default(1),
      off: z.number().default(0),
      /** Is read in place of the enable itself. */
      status: status.optional(),
    })
    .optional(),
  /** Gets a new count with every sample, or on CAN with every frame. The device is to go safe when it stops. */
  heartbeat: z.strictObject({ signal }).optional(),
  /** Is told, in milliseconds before scaling, how long the heartbeat may stand still. */
  watchdogTime: z.strictObject({ signal, ...scaling }).optional(),
  trip: status.optional(),
};

export const xcpSchema = z.strictObject({
  driver: z.literal('xcp'),
  address: z
    .string()
    .refine(
      (text) => (udpEndpoint(text) ?? tcpEndpoint(text))?.port,
      'must be udp://HOST:PORT or tcp://HOST:PORT',
    ),
  ...timing,
  /** Relative to the settings file. */
  a2l: file,
  ...map,
});

export const CAN_BIT_RATES = [10e3, 20e3, 50e3, 100e3, 125e3, 250e3, 500e3, 750e3, 800e3, 1e6] as const;

export const canSchema = z.strictObject({
  driver: z.literal('can'),
  ...link,
  /** Of the bus. It has no default, since a wrong one disturbs every node. */
  bitRate: z.literal(CAN_BIT_RATES),
  /** Relative to the settings file. */
  dbc: file,
  /** How often frames are sent. As the DBC file says, if absent. */
  cycleMs: z.number().min(5).max(10_000).optional(),
  /** How old a signal may be. Three of its cycles, if absent. */
  staleMs: z.number().min(5).max(60_000).optional(),
  ...map,
  /** The other signals of the frames that are sent: a constant, or a further alive counter. */
  others: z
    .record(signal, z.union([z.number(), z.literal('count')], 'must be a number or "count"'))
    .optional(),
});

export const PASSWORD_VARIABLE = 'TIPTOE_OPCUA_PASSWORD';

export const opcUaSchema = z.strictObject({
  driver: z.literal('opcua'),
  address: z
    .string()
    .refine((text) => opcUaEndpoint(text)?.port, 'must be opc.tcp://HOST:PORT, with no user or password'),
  ...timing,
  security: z.enum(['encrypt', 'sign', 'none']).default('encrypt'),
  user: z.string().min(1).optional(),
  /** The environment variable that holds the user's password. */
  passwordVariable: z
    .string()
    .regex(/^TIPTOE_\w+$/, 'must be the name of an environment variable that begins with TIPTOE_')
    .optional(),
  /** How far an output's source timestamp may lag behind the server's. Any distance, if absent. */
  staleMs: z.number().min(5).optional(),
  ...map,
});

export type XcpSettings = z.infer<typeof xcpSchema>;
export type CanSettings = z.infer<typeof canSchema>;
export type OpcUaSettings = z.infer<typeof opcUaSchema>;
export type SignalSettings = XcpSettings | CanSettings | OpcUaSettings;
export type Status = z.infer<typeof status>;

export interface Use {
  /** Within the device's settings. */
  path: string[];
  signal: string;
  written: boolean;
}

/** Every signal that a map names, those that are written first. */
export function usesOf(settings: SignalSettings): Use[] {
  const [inputs, outputs] = [Object.keys(settings.inputs), Object.keys(settings.outputs)];
  const use = (written: boolean, ...path: string[]) => {
    const signal = ifSound(() => valueAt(settings, path)) as string | undefined;
    return signal === undefined ? [] : [{ path, signal, written }];
  };
  const others = Object.keys(ifSound(() => 'others' in settings && settings.others) || {});
  return [
    ...inputs.flatMap((name) => use(true, 'inputs', name, 'signal')),
    ...['enable', 'heartbeat', 'watchdogTime'].flatMap((control) => use(true, control, 'signal')),
    ...others.map((signal) => ({ path: ['others', signal], signal, written: true })),
    ...inputs.flatMap((name) => use(false, 'inputs', name, 'readBack')),
    ...outputs.flatMap((name) => use(false, 'outputs', name, 'signal')),
    ...use(false, 'enable', 'status', 'signal'),
    ...use(false, 'trip', 'signal'),
  ];
}
