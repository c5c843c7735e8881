import * as z from 'zod';

/** Corrections of the reader's guesses. Lines count from 1; 0 says that there is no such line. */
export const readOptionsSchema = z.strictObject({
  encoding: z.string().optional(),
  /** One character, or `whitespace`. */
  separator: z.string().optional(),
  decimal: z.enum(['.', ',']).optional(),
  /** Of dates such as 01/02/2024: day first, or month first. */
  dateOrder: z.enum(['dmy', 'mdy']).optional(),
  namesLine: z.int().min(0).optional(),
  unitsLine: z.int().min(0).optional(),
  firstDataLine: z.int().min(1).optional(),
  /** Which of the file's tables or sheets, from 1. */
  table: z.int().min(1).optional(),
  /** Empty for none: the rows are then taken to be evenly spaced. */
  timeColumn: z.string().optional(),
  /** The period to resample to; for a file without times, the period that it has. */
  samplePeriodMs: z.number().positive().optional(),
});

export type ReadOptions = z.infer<typeof readOptionsSchema>;
