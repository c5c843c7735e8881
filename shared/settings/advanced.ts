// Settings that replace a method's own choices. Absent, each method does as docs/method.md says.
import * as z from 'zod';

export const kernelFamilies = ['matern52', 'squaredExponential'] as const;
export const criteria = ['varianceReduction', 'determinant', 'trace', 'eigenvalue', 'fisher'] as const;

export const DEFAULT_POINT_BUDGET = 1500;
export const DEFAULT_DRAWS = 10_000;

const positive = z.number().positive();

function bounds<Value extends z.ZodType<number | number[]>>(value: Value) {
  return z
    .strictObject({ fixed: value.optional(), min: value.optional(), max: value.optional() })
    .superRefine((given, context) => {
      const { fixed, min, max } = given as Bounds;
      const complain = (key: string, message: string) =>
        context.addIssue({ code: 'custom', path: [key], message });
      if (fixed !== undefined && (min ?? max) !== undefined)
        complain('fixed', 'stands in place of the least and the greatest value');
      const terms = Math.max([min].flat().length, [max].flat().length);
      for (let f = 0; f < terms; f++)
        if ((entry(min, f) ?? 0) > (entry(max, f) ?? Infinity))
          return complain('max', 'must not be below the least value');
    });
}

export type Bounds = Partial<Record<'fixed' | 'min' | 'max', number | number[]>>;

/** For term `f`, from one value for all terms or a list with one for each. */
export const entry = (value: Bounds['fixed'], f: number): number | undefined =>
  Array.isArray(value) ? value[f] : value;

const processSettings = z.strictObject({
  priorMean: z.number().optional(),
  /** Shares of each regressor's range. */
  lengthScale: bounds(
    z.union([positive, z.array(positive)], 'must be a positive number, or a list of them'),
  ).optional(),
  /** Standard deviations, in the unit of what the process learns. */
  signal: bounds(positive).optional(),
  noise: bounds(positive).optional(),
});

export type ProcessSettings = z.infer<typeof processSettings>;

/** Of an output. */
export const processesSchema = {
  /** The process that predicts it. */
  model: processSettings.optional(),
  /** What judges its limits: the indicator's process, or under `lookahead` only the prior mean for safety. */
  safety: processSettings.optional(),
  /** λ of the indicator z = 1 − exp(excess / λ). With 0, z is the margin itself. */
  lambda: z.number().min(0).optional(),
};

export const advancedSchema = z.strictObject({
  criterion: z.enum(criteria).optional(),
  shape: z.enum(['ramp', 'spline']).optional(),
  kernel: z.enum(kernelFamilies).optional(),
  safetyEstimate: z.enum(['integral', 'monteCarlo']).optional(),
  monteCarloDraws: z.int().min(100).max(200_000).optional(),
  /** Sections between trainings. */
  retrainEvery: z.int().min(1).optional(),
  /** False leaves the initial sections out of every training but the first ones. */
  trainOnInitial: z.boolean().optional(),
  /** Ignores the limits when planning, and does not retreat. Simulators only. */
  unconstrained: z.boolean().optional(),
  /** The most samples that the planner's models keep. */
  pointBudget: z.int().min(50).max(6000).optional(),
});
