import { z } from 'zod';
import { link, scaling, serialFormat } from './bench-link.ts';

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
const readable = z.strictObject({
  ...number,
  table,
  /** Contents, before scaling, that are no measurement. For an output, the ends of its type if absent. */
  noValue: z.array(z.number()).optional(),
});
const statusWord = z.strictObject({ address: word, table, mask: word.min(1).default(LARGEST_WORD) });

export const modbusSchema = z.strictObject({
  driver: z.literal('modbus'),
  ...link,
  ...serialFormat(19200, 'even'),
  unitId: z.int().min(0).max(255).default(1),
  inputs: z.record(z.string(), writable.extend({ readBack: readable.optional() })),
  outputs: z.record(z.string(), readable),
  enable: z
    .strictObject({
      address: word,
      on: word.default(1),
      off: word.default(0),
      /** Is read in place of the enable itself: the rig is on while any bit of `mask` is set. */
      status: statusWord.optional(),
      /** The register does not read as it was written. */
      writeOnly: z.boolean().optional(),
    })
    .optional(),
  /** Gets a new count with every sample. The bench is to go safe when it stops changing. */
  heartbeat: z.strictObject({ address: word }).optional(),
  /** Is told, in milliseconds before scaling, how long the heartbeat may stand still. */
  watchdogTime: writable.optional(),
  /** Any bit of `mask` that is set means that the bench's own protection has acted. */
  trip: statusWord.optional(),
});

export type ModbusSettings = z.infer<typeof modbusSchema>;
export type Register = z.infer<typeof readable>;
export type Table = Register['table'];

export const wordsIn = ({ type }: Register): number => registerTypes[type].words;

/** A control or status word, as a register like any other. */
export const plainWord = ({ address, table = 'holding' }: { address: number; table?: Table }): Register =>
  readable.parse({ address, table, type: 'uint16' });
