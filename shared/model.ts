// The model file, and the descriptions of Gaussian processes that it shares with the journal.
// Every number is in its channel's own unit.
import { z } from 'zod';

/** A regressor: a channel (inputs first, then outputs) at one lag, less its value at lag `minus` if given. */
const termSchema = z.object({
  channel: z.int().min(0),
  lag: z.int().min(0),
  minus: z.int().min(0).optional(),
});

export const kernelFamilies = ['matern52', 'squaredExponential'] as const;

const kernelSchema = z.object({
  family: z.enum(kernelFamilies),
  lengthScales: z.array(z.number().positive()),
  /** Standard deviations. */
  signal: z.number().positive(),
  noise: z.number().min(0),
});

const side = z.enum(['min', 'max']);

/** A bound on what a process learns, judged with a pessimistic prior mean. */
const guardSchema = z.object({ side, bound: z.number(), priorMean: z.number() });

/** One Gaussian process, without its data. */
export const processSchema = z.object({
  output: z.int().min(0),
  terms: z.array(termSchema).min(1),
  kernel: kernelSchema,
  /** Absent if the process learns the output itself; otherwise it learns z = 1 − exp(excess / decline). */
  indicator: z.object({ side, limit: z.number(), decline: z.number().positive() }).optional(),
  /** The prior mean for predictions, as opposed to safety. */
  priorMean: z.number(),
  /** A linear term beside the kernel: a slope for each term, added to any prior mean. */
  trend: z.array(z.number()).optional(),
  guards: z.array(guardSchema),
});

const channelSchema = z.object({
  name: z.string().min(1),
  unit: z.string().optional(),
  /** An input's range, or an output's limits. */
  min: z.number().optional(),
  max: z.number().optional(),
});

const fields = z.object({
  kind: z.literal('tiptoe-model', 'must be "tiptoe-model": this is not a Tiptoe model'),
  format: z.literal(1, 'must be 1: a later version of Tiptoe may have written this model'),
  name: z.string(),
  samplePeriodMs: z.number().positive().optional(),
  inputs: z.array(channelSchema).min(1),
  /** `rest` is a typical value, from which a fed-back output is left to settle. */
  outputs: z.array(channelSchema.extend({ rest: z.number() })).min(1),
  processes: z.array(
    processSchema.extend({ points: z.array(z.array(z.number())), targets: z.array(z.number()).min(1) }),
  ),
});

export const modelSchema = fields.superRefine(({ inputs, outputs, processes }, context) => {
  const complain = (path: (string | number)[], message: string) =>
    context.addIssue({ code: 'custom', path, message });
  processes.forEach(({ output, terms, kernel, trend = terms, points, targets }, i) => {
    const at = (...path: string[]) => ['processes', i, ...path];
    const readable = ({ channel, lag, minus }: Term) =>
      channel < inputs.length || (channel < inputs.length + outputs.length && lag > 0 && minus !== 0);
    if (output >= outputs.length) complain(at('output'), 'names no output');
    if (!terms.every(readable)) complain(at('terms'), 'must name inputs, or past values of outputs');
    if (kernel.lengthScales.length !== terms.length) complain(at('kernel'), 'needs one length scale a term');
    if (points.some((point) => point.length !== terms.length))
      complain(at('points'), 'need one value a term');
    if (trend.length !== terms.length) complain(at('trend'), 'needs one slope a term');
    if (points.length !== targets.length) complain(at('targets'), 'must be as many as the points');
  });
  outputs.forEach((_, j) => {
    if (!processes.some(({ output, indicator }) => output === j && !indicator))
      complain(['outputs', j], 'has no process that predicts it');
  });
});

export type Term = z.infer<typeof termSchema>;
export type Kernel = z.infer<typeof kernelSchema>;
export type Guard = z.infer<typeof guardSchema>;
export type Process = z.infer<typeof processSchema>;
export type Channel = z.infer<typeof channelSchema>;
export type Model = z.infer<typeof fields>;
export type StoredProcess = Model['processes'][number];
