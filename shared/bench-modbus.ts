import { z } from 'zod';
import { link, scaling, serialFormat } from './bench-link.ts';

const LARGEST_FLOAT32 = 3.4028234e38;
export const LARGEST_WORD = 0xffff;

export const registerTypes = {
  int16: { words: 1, min: -(2 ** 15), max: 2 ** 15 - 1 },
  uint16: { words: 1, min: 0, max: LARGEST_WORD },
  int32: { words: 2, min: -(2 ** 31), max: 2 ** 31 - 1 },
  uint32: { words: 2, min: 0, max: 2 ** 32 - 1 },
  float32: { words: 2, min: -LARGEST_FLOAT32, max: LARGEST_FLOAT32 },
};

const word = z.int().min(0).max(LARGEST_WORD);
const table = z.enum(['holding', 'input']).default('holding');

const number = {
  /** As on the wire, counted from zero. */
  address: word,
  type: z.enum(['int16', 'uint16', 'int32', 'uint32', 'float32']),
  wordOrder: z.enum(['high-first', 'low-first']).default('high-first'),
  ...scaling,
};

const writable = z.strictObject({ ...number, table: z.literal('holding').default('holding') });
const readable = z.strictObject({ ...number, table });

export const modbusSchema = z.strictObject({
  driver: z.literal('modbus'),
  ...link,
  ...serialFormat(19200, 'even'),
  unitId: z.int().min(0).max(255).default(1),
  inputs: z.record(z.string(), writable.extend({ readBack: readable.optional() })),
  outputs: z.record(z.string(), readable),
  enable: z.strictObject({ address: word, on: word.default(1), off: word.default(0) }).optional(),
  /** Gets a new count with every sample. The bench is to go safe when it stops changing. */
  heartbeat: z.strictObject({ address: word }).optional(),
  /** Is told, in milliseconds before scaling, how long the heartbeat may stand still. */
  watchdogTime: writable.optional(),
  /** Any bit of `mask` that is set means that the bench's own protection has acted. */
  trip: z.strictObject({ address: word, table, mask: word.min(1).default(LARGEST_WORD) }).optional(),
});

export type ModbusSettings = z.infer<typeof modbusSchema>;
export type Register = z.infer<typeof readable>;
export type Table = Register['table'];

export const wordsIn = ({ type }: Register): number => registerTypes[type].words;

/** A control or status word, as a register like any other. */
export const plainWord = ({ address, table = 'holding' }: { address: number; table?: Table }): Register =>
  readable.parse({ address, table, type: 'uint16' });
