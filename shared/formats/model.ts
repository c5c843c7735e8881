// The model file, and the descriptions of Gaussian processes that it shares with the journal.
// Every number is in its channel's own unit.
import * as z from 'zod';
import { computedOf, type Computed } from '../rig/computed.ts';
import { looksBack } from '../rig/formula.ts';
import { causeSchema } from './causes.ts';
import { kernelFamilies } from '../settings/advanced.ts';
import { checkEnvelope, checkFormulas, checkLevels } from '../settings/cell.ts';
import { metaSchema } from '../settings/meta.ts';
import type { Complain } from '../settings/problems.ts';
import { extentSchema } from './extent.ts';
import { stampSchema } from './stamp.ts';
import { checkSchema, validationSchema } from './validation.ts';

/**
 * A regressor: a channel (inputs first, then outputs) at one lag, less its value at lag `minus` if given. With `minus`
 * equal to `lag` that is always 0, and the term stands for time: a point holds there how many samples old it is, negated.
 */
const termSchema = z.object({
  channel: z.int().min(0),
  lag: z.int().min(0),
  minus: z.int().min(0).optional(),
});

const kernelSchema = z.object({
  family: z.enum(kernelFamilies),
  lengthScales: z.array(z.number().positive()),
  /** From format 2: a row for each length scale, which then measures that combination of the terms. */
  axes: z.array(z.array(z.number())).optional(),
  /** Standard deviations. */
  signal: z.number().positive(),
  noise: z.number().min(0),
});

const side = z.enum(['min', 'max']);

/** A bound on what a process learns, judged with a pessimistic prior mean. */
const guardSchema = z.object({
  side,
  bound: z.number(),
  priorMean: z.number(),
  /** How far beyond the bound the planner must almost never go. */
  tolerance: z.number().optional(),
});

/** One Gaussian process, without its data. */
export const processSchema = z.object({
  output: z.int().min(0),
  terms: z.array(termSchema).min(1),
  kernel: kernelSchema,
  /** Absent if the process learns the output itself; otherwise it learns z = 1 − exp(excess / decline), or −excess if that is 0. */
  indicator: z.object({ side, limit: z.number(), decline: z.number().min(0) }).optional(),
  /** The prior mean for predictions, as opposed to safety. */
  priorMean: z.number(),
  /** A linear term beside the kernel: a slope for each term, added to any prior mean. */
  trend: z.array(z.number()).optional(),
  guards: z.array(guardSchema),
  /** The output's sensor holds each reading for this many samples, and the process has learned each once. */
  heldFor: z.int().min(2).optional(),
  /**
   * From format 3: the output has no rest of its own. `trend` has a slope of 1 on its last value, which the kernel
   * ignores, so the prior means are changes in one sample. A free run starts at the output's `rest`.
   */
  integrates: z.literal(true).optional(),
});

const channelSchema = z.object({
  name: z.string().min(1),
  unit: z.string().optional(),
  /** An input's range, or an output's limits. */
  min: z.number().optional(),
  max: z.number().optional(),
});

/** A linear ARX model: the output is `offset` + `slopes`·terms. */
const linearSchema = z
  .object({ terms: z.array(termSchema), slopes: z.array(z.number()), offset: z.number() })
  .refine(({ terms, slopes }) => terms.length === slopes.length, 'needs one slope a term');

const matrix = z.array(z.array(z.number()));

/** The sum of `weights` times the kernel's correlations of `inner`·z with the `points`. Each value gets its share `into` of that. */
const kernelSumSchema = z.object({
  family: z.enum(kernelFamilies),
  inner: matrix.min(1),
  points: matrix.min(1),
  weights: z.array(z.number()),
  into: z.array(z.number()),
});

/**
 * With z = [states; terms − centres; 1], the next states and then the outputs are `linear`·z + `outer`·tanh(`inner`·z).
 * Each state is then kept within its `bounds`. A run to rest starts from states of 0.
 */
const memberSchema = z.object({
  linear: matrix,
  inner: matrix,
  outer: matrix,
  /** From format 5: added to those values. They carry a shape that was learned on another unit, and are no evidence of this one. */
  kernels: z.array(kernelSumSchema).optional(),
  bounds: z.array(extentSchema),
});

/**
 * From format 4: predicts its `outputs` in place of their processes, as the mean of its members. The processes still
 * tell what is known, and guard the limits. A linear model is one with no states and no rows in `inner`.
 */
const stateSpaceSchema = z.object({
  outputs: z.array(z.int().min(0)).min(1),
  terms: z.array(termSchema),
  centres: z.array(z.number()),
  members: z.array(memberSchema).min(1),
  /** By output: the deviations of a free run's error, and of a reading's noise. */
  error: z.array(z.number().min(0)),
  noise: z.array(z.number().min(0)),
});

/** How a model was chosen. */
const fitSchema = z.object({
  /** On training rows that were held back, before the final refit. */
  validation: validationSchema,
  warnings: z.array(z.string()),
  /** By output, if the recordings were resampled: the sample at each of the validation's rows, and some readings as they were logged. */
  resampled: z
    .array(
      z.object({
        samples: z.array(z.number()),
        logged: z.object({ rows: z.array(z.number()), measured: z.array(z.number()) }),
      }),
    )
    .optional(),
  /** What was wrong with its recordings. The model's `cautions` say it in words. */
  causes: z.array(causeSchema).optional(),
  /** In the order of the model's outputs. */
  outputs: z.array(
    z.object({
      /** In words. */
      chosen: z.string(),
      why: z.string(),
      /** What became of the model that the campaign started from. `why` ends with the `remark`. */
      hint: z.object({ fate: z.enum(['used', 'unused', 'misleads']), remark: z.string() }).optional(),
      /** Best first, with the free-run error on held-back rows. */
      tried: z.array(z.object({ structure: z.string(), rmse: z.number() })),
      linear: linearSchema,
      /** The range of the readings. */
      seen: extentSchema,
      /** Multiplies a free run's deviation, so that its band held 95% of the held-back readings. */
      bandScale: z.number().positive(),
    }),
  ),
});

const fields = z.object({
  kind: z.literal('tiptoe-model', 'must be "tiptoe-model": this is not a Tiptoe model'),
  format: z.literal([1, 2, 3, 4, 5], 'must be 1 to 5: a later version of Tiptoe may have written this model'),
  name: z.string(),
  /** Who learned it, and who wrote the file if that was another version. */
  made: stampSchema.optional(),
  exported: stampSchema.optional(),
  /** When this file was saved, and the file that it is a copy of. It is no part of the model, and no export has it. */
  filed: z.object({ time: z.string(), from: z.string().optional() }).optional(),
  meta: metaSchema.optional(),
  samplePeriodMs: z.number().positive().optional(),
  /** How long the slowest output was found to take to settle. */
  settlingSamples: z.int().min(0).max(100_000).optional(),
  /** From format 2, an input may have `play`: it must move by this much either way before what it drives follows. */
  inputs: z
    .array(
      channelSchema.extend({
        play: z.number().positive().optional(),
        /** Where the bench rests. Of a disturbance: its last value in the campaign. */
        safe: z.number().optional(),
        /** The extent of its data. Without it, that of the processes' points is taken. */
        seen: extentSchema.optional(),
        /** From format 3: it is measured, and cannot be set. These come last. */
        disturbance: z.literal(true).optional(),
        /** From format 3: the only values that it takes. */
        levels: z.array(z.number()).min(2).optional(),
        minHoldMs: z.number().min(0).optional(),
      }),
    )
    .min(1),
  /** From format 3: conditions on the inputs. The model has seen nothing outside them. */
  envelope: z.array(z.string()).optional(),
  /** `rest` is a typical value, from which a fed-back output is left to settle. From format 3, one that has a `formula` and no process is computed by it. */
  outputs: z.array(channelSchema.extend({ rest: z.number(), formula: z.string().optional() })).min(1),
  processes: z.array(
    processSchema.extend({ points: z.array(z.array(z.number())), targets: z.array(z.number()).min(1) }),
  ),
  stateSpaces: z.array(stateSpaceSchema).optional(),
  /** Absent from the model of a campaign that has not chosen its final one. */
  fit: fitSchema.optional(),
  /** Verifications and validations of this very model, oldest first. */
  checks: z.array(checkSchema).optional(),
  /** Why its campaign or its recordings give cause for doubt. */
  cautions: z.array(z.string()).optional(),
});

function checkCell({ inputs, envelope }: Model, complain: Complain): void {
  inputs.forEach((input, i) => {
    const own: Complain = (path, message) => complain(['inputs', i, ...path], message);
    if (!input.disturbance && inputs[i - 1]?.disturbance)
      own([], `stands after the disturbance ${inputs[i - 1].name}, but disturbances come last`);
    if (input.disturbance && (input.levels || input.minHoldMs))
      own(['disturbance'], 'is never set, so it cannot have levels or minHoldMs');
    else checkLevels(input, own);
  });
  checkEnvelope({ envelope, inputs: inputs.filter(({ disturbance }) => !disturbance) }, complain);
}

/** What a model must have for its computed outputs to be told. */
interface Computing extends Pick<Model, 'inputs' | 'samplePeriodMs'> {
  outputs: { name?: string; formula?: string }[];
  processes: Pick<Process, 'output' | 'indicator'>[];
}

/** Its channels, with only those formulas that no process stands in for. */
const formulasIn = ({ inputs, outputs, processes }: Computing) => ({
  inputs,
  outputs: outputs.map(({ name = '', formula }, j) => ({
    name,
    formula: processOf({ processes }, j) ? undefined : formula,
  })),
});

/** The outputs that a model computes by their formulas, in an order in which each finds what it needs. */
export const computedIn = (model: Computing): Computed[] =>
  computedOf(formulasIn(model), model.samplePeriodMs);

function checkComputed(model: Model, complain: Complain): void {
  const { inputs, outputs, processes, samplePeriodMs } = model;
  let sound = true;
  checkFormulas(formulasIn(model), (path, message) => {
    sound = false;
    complain(path, message);
  });
  outputs.forEach(({ formula }, j) => {
    if (!formula && !processOf(model, j)) complain(['outputs', j], 'has no process that predicts it');
  });
  if (processes.every(({ indicator }) => indicator)) complain(['processes'], 'must predict an output');
  for (const { place, formula } of sound ? computedIn(model) : []) {
    const j = place - inputs.length;
    if (looksBack(formula) && !samplePeriodMs)
      complain(['outputs', j, 'formula'], 'uses rate or mean, so the model needs a samplePeriodMs');
    if (processes.some(({ output, terms }) => output === j || terms.some(({ channel }) => channel === place)))
      complain(['outputs', j], 'is computed by its formula, so no process can read or guard it');
  }
}

function checkStateSpaces(model: Model, readable: (term: Term) => boolean, complain: Complain): void {
  const taken = new Set<number>();
  const computed = (j: number) => j >= 0 && !processOf(model, j);
  model.stateSpaces?.forEach(({ outputs, terms, centres, members, error, noise }, i) => {
    const own: Complain = (path, message) => complain(['stateSpaces', i, ...path], message);
    if (
      outputs.some((j) => computed(j) || processOf(model, j)?.integrates || taken.size === taken.add(j).size)
    )
      own(['outputs'], 'must each have a process that does not integrate, and no other state space');
    if (!terms.every((term) => readable(term) && !computed(term.channel - model.inputs.length)))
      own(['terms'], 'must name inputs, or past values of learned outputs');
    if (centres.length !== terms.length) own(['centres'], 'need one value a term');
    if (error.length !== outputs.length || noise.length !== outputs.length)
      own([], 'needs one error and one noise an output');
    members.forEach(({ linear, inner, outer, kernels, bounds }, m) => {
      const [height, width] = [bounds.length + outputs.length, bounds.length + terms.length + 1];
      const shapes = { linear: [height, width], inner: [inner.length, width], outer: [height, inner.length] };
      for (const [key, rows] of Object.entries({ linear, inner, outer })) {
        const [count, length] = shapes[key as keyof typeof shapes];
        if (rows.length !== count || rows.some((row) => row.length !== length))
          own(['members', m, key], `needs ${count} rows of ${length} values`);
      }
      kernels?.forEach((sum, n) => {
        const place = ['members', m, 'kernels', n];
        if (sum.inner.some((row) => row.length !== width))
          own([...place, 'inner'], `needs rows of ${width} values`);
        if (sum.points.some((point) => point.length !== sum.inner.length))
          own([...place, 'points'], 'need one value for each row of inner');
        if (sum.weights.length !== sum.points.length)
          own([...place, 'weights'], 'must be as many as the points');
        if (sum.into.length !== height) own([...place, 'into'], `needs ${height} values`);
      });
      if (bounds.some(({ min, max }) => min > max)) own(['members', m, 'bounds'], 'have a min above its max');
    });
  });
}

export const modelSchema = fields.superRefine((model, context) => {
  const { inputs, outputs, processes, fit, checks } = model;
  const complain = (path: (string | number)[], message: string) =>
    context.addIssue({ code: 'custom', path, message });
  const readable = ({ channel, lag, minus }: Term) =>
    channel < inputs.length || (channel < inputs.length + outputs.length && lag > 0 && minus !== 0);
  checkCell(model, complain);
  if (fit && fit.outputs.length !== outputs.length) complain(['fit', 'outputs'], 'need one entry an output');
  if (fit?.resampled && fit.resampled.length !== outputs.length)
    complain(['fit', 'resampled'], 'needs one entry an output');
  if (checks?.some((check) => check.outputs.length !== outputs.length))
    complain(['checks'], 'need one entry an output in each');
  if (fit?.outputs.some(({ linear }) => !linear.terms.every(readable)))
    complain(['fit', 'outputs'], 'must name inputs, or past values of outputs');
  processes.forEach(({ output, terms, kernel, trend = terms, points, targets }, i) => {
    const at = (...path: string[]) => ['processes', i, ...path];
    if (output >= outputs.length) complain(at('output'), 'names no output');
    if (!terms.every(readable)) complain(at('terms'), 'must name inputs, or past values of outputs');
    if (kernel.lengthScales.length !== terms.length) complain(at('kernel'), 'needs one length scale a term');
    if (kernel.axes && [kernel.axes, ...kernel.axes].some(({ length }) => length !== terms.length))
      complain(at('kernel', 'axes'), 'need a row a term, and in each a value a term');
    if (points.some((point) => point.length !== terms.length))
      complain(at('points'), 'need one value a term');
    if (trend.length !== terms.length) complain(at('trend'), 'needs one slope a term');
    if (points.length !== targets.length) complain(at('targets'), 'must be as many as the points');
  });
  checkComputed(model, complain);
  checkStateSpaces(model, readable, complain);
});

/** The least samples for which fed-back outputs are left to settle. A model that is slower gets more. */
export const samplesToRest = ({ settlingSamples = 0 }: Pick<Model, 'settlingSamples'>): number =>
  Math.max(200, 3 * settlingSamples);

/** The process that predicts output `j` itself. One that is computed by its formula has none. */
export const processOf = <P extends Pick<Process, 'output' | 'indicator'>>(
  { processes }: { processes: P[] },
  j: number,
): P | undefined => processes.find(({ output, indicator }) => output === j && !indicator);

/** The state space that predicts output `j` in place of its process. */
export const stateSpaceOf = (
  { stateSpaces }: Pick<Model, 'stateSpaces'>,
  j: number,
): StateSpace | undefined => stateSpaces?.find(({ outputs }) => outputs.includes(j));

export const hasHiddenStates = ({ stateSpaces = [] }: Pick<Model, 'stateSpaces'>): boolean =>
  stateSpaces.some(({ members }) => members[0].bounds.length > 0);

/** Whether output `j` is predicted by kernels that were learned on another unit, or beside its model. */
export const isBorrowed = (model: Pick<Model, 'stateSpaces'>, j: number): boolean =>
  Boolean(stateSpaceOf(model, j)?.members[0].kernels?.length);

/** All that the model reads of its inputs and outputs. */
export const termsIn = ({ processes, stateSpaces = [] }: Pick<Model, 'processes' | 'stateSpaces'>): Term[] =>
  [...processes, ...stateSpaces].flatMap(({ terms }) => terms);

export const describesCell = ({
  inputs,
  outputs,
  envelope,
}: Pick<Model, 'inputs' | 'outputs' | 'envelope'>): boolean =>
  Boolean(envelope?.length) ||
  inputs.some(({ disturbance, levels, minHoldMs }) => disturbance || levels || minHoldMs) ||
  outputs.some(({ formula }) => formula);

const predictsOtherwise = (model: Model): boolean =>
  model.processes.some(({ kernel }) => kernel.axes) ||
  model.inputs.some(({ play }) => play) ||
  samplesToRest(model) > samplesToRest({});

function oldestFormatFor(model: Model): Model['format'] {
  if (model.stateSpaces?.some(({ members }) => members.some(({ kernels }) => kernels?.length))) return 5;
  if (model.stateSpaces?.length) return 4;
  if (describesCell(model) || model.processes.some(({ integrates }) => integrates)) return 3;
  return predictsOtherwise(model) ? 2 : 1;
}

/** Marked with the oldest format whose readers would make the same of it. */
export const stamped = (model: Model): Model => ({ ...model, format: oldestFormatFor(model) });

export type Term = z.infer<typeof termSchema>;
export type Kernel = z.infer<typeof kernelSchema>;
export type Guard = z.infer<typeof guardSchema>;
export type Process = z.infer<typeof processSchema>;
export type Channel = z.infer<typeof channelSchema>;
export type Model = z.infer<typeof fields>;
export type StoredProcess = Model['processes'][number];
export type Fit = z.infer<typeof fitSchema>;
export type Linear = z.infer<typeof linearSchema>;
export type StateSpace = z.infer<typeof stateSpaceSchema>;
export type Member = z.infer<typeof memberSchema>;
export type KernelSum = z.infer<typeof kernelSumSchema>;
