import * as z from 'zod';
import { link, scaling, serialFormat } from './link.ts';

const text = z.string().regex(/^[ -~]*[!-~][ -~]*$/, 'must be one line of plain ASCII');

/** A reply that nobody waits for would be in the way of the next query's. */
const command = text.refine((line) => !line.includes('?'), 'must not be a query');

/** Which value of a reply that has several, from 1. */
const field = z.int().min(1).optional();

export const scpiSchema = z.strictObject({
  driver: z.literal('scpi'),
  ...link,
  ...serialFormat(9600, 'none'),
  dataBits: z.literal([7, 8]).optional(),
  flowControl: z.enum(['none', 'rtscts', 'xonxoff']).optional(),
  /** Sent on every new connection, before anything else. */
  setup: z.array(command).optional(),
  /** The least time between two lines. */
  delayMs: z.number().min(0).max(10_000).optional(),
  terminator: z.enum(['lf', 'crlf', 'cr']).default('lf'),
  /** Its reply must be constant and not a number: it also marks the end of each group of replies. */
  identify: text.default('*IDN?'),
  /** What the reply to `identify` must contain. */
  identity: text.optional(),
  inputs: z.record(
    z.string(),
    z.strictObject({
      set: command.refine((line) => line.includes('{value}'), 'must contain {value}'),
      readBack: text.optional(),
      field,
      ...scaling,
    }),
  ),
  outputs: z.record(z.string(), z.strictObject({ query: text, field, ...scaling })),
  arm: z.array(command).default([]),
  safe: z.array(command).default([]),
  /** Gives 0 or OFF once `safe` has acted. If absent, the query forms of its switching commands are tried. */
  enableQuery: text.optional(),
  confirm: text.default('*OPC?'),
  confirmReply: text.default('1'),
  errorQuery: text.optional(),
  tripQuery: text.optional(),
  watchdog: command.refine((line) => /\{m?s\}/.test(line), 'must contain {ms} or {s}').optional(),
});

export type ScpiSettings = z.infer<typeof scpiSchema>;
