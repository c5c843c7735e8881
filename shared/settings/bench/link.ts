import * as z from 'zod';

export interface TcpEndpoint {
  host: string;
  port: number;
}

/** The parts of `SCHEME://HOST:PORT`, where an IPv6 host stands in brackets. Port 0 is let through for servers. */
function endpointOf(scheme: string, address: string): TcpEndpoint | undefined {
  const match = /^([a-z.]+):\/\/(?:\[([\da-f:]+)\]|([^\s:/]+)):(\d+)$/i.exec(address);
  if (match?.[1].toLowerCase() !== scheme || Number(match[4]) > 65535) return undefined;
  return { host: match[2] ?? match[3], port: Number(match[4]) };
}

export const tcpEndpoint = (address: string) => endpointOf('tcp', address);
export const udpEndpoint = (address: string) => endpointOf('udp', address);

const OPC_UA_PORT = 4840;

/** The port is optional, and a path may follow. A user name may not come first, since a password would be beside it. */
export function opcUaEndpoint(address: string): TcpEndpoint | undefined {
  const [, host, port = `:${OPC_UA_PORT}`] = /^(opc\.tcp:\/\/[^@/]+?)(:\d+)?(\/\S*)?$/.exec(address) ?? [];
  return host === undefined ? undefined : endpointOf('opc.tcp', host + port);
}

/** Ports have all kinds of names, so this rules out only what was plainly meant as a network address. */
export const isSerialPath = (address: string): boolean =>
  address.trim() !== '' && !address.includes('://') && !/^[\w.-]+:\d+$/.test(address);

export const ADDRESS_RULE = 'must be tcp://HOST:PORT or a serial port such as COM3 or /dev/ttyUSB0';
export const DEFAULT_BAUD_RATE = 115200;

export const SAFE_TIMEOUT_MS = 5000;

const parities = ['none', 'even', 'odd'] as const;
export type Parity = (typeof parities)[number];

const isAddress = (text: string) => isSerialPath(text) || (tcpEndpoint(text)?.port ?? 0) > 0;

export const timing = {
  /** How long to wait for a reply before asking again. */
  timeoutMs: z.number().min(5).max(60_000).default(250),
  /** How long the safe state is insisted on while nothing moves towards it. */
  safeTimeoutMs: z.number().min(0).max(3_600_000).optional(),
};

export const link = {
  address: z.string().refine(isAddress, ADDRESS_RULE),
  baudRate: z.int().positive().default(DEFAULT_BAUD_RATE),
  ...timing,
};

/** For equipment whose serial format is not Tiptoe's to choose. */
export const serialFormat = (baudRate: number, parity: Parity) => ({
  baudRate: z.int().positive().default(baudRate),
  parity: z.enum(parities).default(parity),
  stopBits: z.literal([1, 2]).default(1),
});

/** A channel's value is the bench's number times `scale`, plus `offset`. */
export const scaling = {
  scale: z
    .number()
    .refine((scale) => scale !== 0, 'must not be zero')
    .default(1),
  offset: z.number().default(0),
};

export interface Scaling {
  scale: number;
  offset: number;
}

export const UNSCALED: Scaling = { scale: 1, offset: 0 };

/** Fifteen digits, so that 600 steps of 0.1 are 60 and not a hair beyond a limit of 60. */
export const fromRaw = ({ scale, offset }: Scaling, raw: number): number =>
  Number((raw * scale + offset).toPrecision(15));

export const toRaw = ({ scale, offset }: Scaling, value: number): number => (value - offset) / scale;
