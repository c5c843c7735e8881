import * as z from 'zod';
import { link, scaling, serialFormat, tcpEndpoint } from './link.ts';

const LARGEST_FLOAT32 = 3.4028234e38;
export const LARGEST_WORD = 0xffff;

// Input modules mark a broken wire or an overflow with the ends of a register's range.
function signed(words: number) {
  const max = 2 ** (16 * words - 1) - 1;
  return { words, min: -max - 1, max, noValue: [-max - 1, -max, max] };
}

function unsigned(words: number) {
  const max = 2 ** (16 * words) - 1;
  return { words, min: 0, max, noValue: [max] };
}

export const registerTypes = {
  int16: signed(1),
  uint16: unsigned(1),
  int32: signed(2),
  uint32: unsigned(2),
  float32: { words: 2, min: -LARGEST_FLOAT32, max: LARGEST_FLOAT32, noValue: [] },
  bit: { words: 1, min: 0, max: 1, noValue: [] },
};

const word = z.int().min(0).max(LARGEST_WORD);
const table = z.enum(['holding', 'input', 'coil', 'discrete']).default('holding');
const order = z.enum(['high-first', 'low-first']);
const NUMBER_TYPES = ['int16', 'uint16', 'int32', 'uint32', 'float32'] as const;

const number = {
  /** As on the wire, counted from zero. */
  address: word,
  type: z.enum(NUMBER_TYPES),
  wordOrder: order.default('high-first'),
  /** Within each register. High first, as the standard says, if absent. */
  byteOrder: order.optional(),
  ...scaling,
};

const writable = z.strictObject({ ...number, table: z.literal('holding').default('holding') });
const readable = z.strictObject({
  ...number,
  type: z.enum([...NUMBER_TYPES, 'bit']),
  table,
  /** Contents, before scaling, that are no measurement. For an output, the ends of its type if absent. */
  noValue: z.array(z.number()).optional(),
});
const statusWord = z.strictObject({ address: word, table, mask: word.min(1).default(LARGEST_WORD) });

const control = z.strictObject({ address: word, table: z.enum(['holding', 'coil']).optional() });

/** One write of a sequence. It goes to the enable itself unless it says where. */
const step = control.partial().extend({ value: word, pauseMs: z.number().min(0).max(60_000).optional() });

const switching = z.union(
  [word, z.array(step).min(1)],
  'must be a value from 0 to 65535, or a list of steps',
);

export const modbusSchema = z.strictObject({
  driver: z.literal('modbus'),
  ...link,
  ...serialFormat(19200, 'even'),
  unitId: z.int().min(0).max(255).default(1),
  /** RTU on a serial port and TCP on a network, if absent. */
  framing: z.enum(['rtu', 'tcp']).optional(),
  /** Whether the adapter gives back all that is sent. Found out if absent. */
  echo: z.boolean().optional(),
  /** For a single register. If absent it is 6, and neighbours share a request of 16. */
  writeFunction: z.literal([6, 16]).optional(),
  coilFunction: z.literal([5, 15]).optional(),
  inputs: z.record(z.string(), writable.extend({ readBack: readable.optional() })),
  outputs: z.record(z.string(), readable),
  enable: control
    .extend({
      on: switching.default(1),
      off: switching.default(0),
      /** Is read in place of the enable itself: the rig is on while any bit of `mask` is set. */
      status: statusWord.optional(),
      /** The register does not read as it was written. */
      writeOnly: z.boolean().optional(),
    })
    .optional(),
  /** Gets a new count with every sample. The bench is to go safe when it stops changing. */
  heartbeat: control.optional(),
  /** Is told, in milliseconds before scaling, how long the heartbeat may stand still. */
  watchdogTime: writable.optional(),
  /** Any bit of `mask` that is set means that the bench's own protection has acted. */
  trip: statusWord.optional(),
});

export type ModbusSettings = z.infer<typeof modbusSchema>;
export type Register = z.infer<typeof readable>;
export type Table = Register['table'];

export const wordsIn = ({ type }: Register): number => registerTypes[type].words;

export const holdsBits = (table: Table): boolean => table === 'coil' || table === 'discrete';

export const tableNouns: Record<Table, string> = {
  holding: 'holding register',
  input: 'input register',
  coil: 'coil',
  discrete: 'discrete input',
};

/** A control or status word, or bit, as a register like any other. */
export const plainWord = ({ address, table = 'holding' }: { address: number; table?: Table }): Register =>
  readable.parse({ address, table, type: holdsBits(table) ? 'bit' : 'uint16' });

export const isRtu = ({ address, framing }: ModbusSettings): boolean =>
  framing === 'rtu' || !tcpEndpoint(address);

export type Enable = NonNullable<ModbusSettings['enable']>;
export type Step = z.infer<typeof step>;

/** The writes that switch a rig on or off. `own` marks those to the enable itself. */
export function stepsOf(enable: Enable, state: 'on' | 'off') {
  const given = enable[state];
  const place = plainWord(enable);
  const steps: Step[] = typeof given === 'number' ? [{ value: given }] : given;
  return steps.map(({ value, pauseMs = 0, address = place.address, table = place.table }) => ({
    register: plainWord({ address, table }),
    own: address === place.address && table === place.table,
    value,
    pauseMs,
  }));
}

/** What the enable holds once its sequence is over. */
export const finalValue = (enable: Enable, state: 'on' | 'off'): number | undefined =>
  stepsOf(enable, state).findLast(({ own }) => own)?.value;
