// A campaign's journal: one of these records a line. Lists of values are in the campaign's channel order.
import * as z from 'zod';
import { changeSchema } from './change.ts';
import { findingsSchema } from './findings.ts';
import { modelSchema, processSchema } from './model.ts';
import { stampSchema } from './stamp.ts';
import { metaSchema } from '../settings/meta.ts';
import { safeStates } from '../wording/safe-state.ts';
import { checkSchema, rowRangeSchema } from './validation.ts';

const values = z.array(z.number());
const gappy = z.array(z.number().nullable());
/** A row a sample. */
const rows = z.array(values);

/** What is read at one time. `inputs` are as applied, and `outputs` include the computed ones. */
const reading = {
  inputs: values,
  outputs: values,
  disturbances: values.optional(),
  /** Null for no value. In the order of that run's settings. */
  monitors: gappy.optional(),
  /** The outputs and disturbances, by name, that had no value. Their last one stands in, and no model learns the sample. */
  missing: z.array(z.string()).optional(),
};

const planSchema = z.object({
  /** The chance that the section, with the way out and the hold that were checked after it, crosses a limit. */
  risk: z.number(),
  /** What `risk` had to stay below. */
  alpha: z.number(),
  /**
   * `least-risk` and `start-region` are fallbacks for when no candidate was safe enough, and the second is also how a
   * reference move is chosen. `search` is a safe section
   * from which no checked route leads to the safe point. `new-level` is the first try of a level, which no model can vouch for.
   */
  choice: z.enum(['best', 'random', 'least-risk', 'start-region', 'search', 'new-level']),
  candidates: z.int(),
  /** Predicted readings. */
  mean: rows,
  sd: rows,
  /** Where the section's last inputs cannot be held: what leads on from there to inputs that can, if no section follows in time. */
  wayOut: z.object({ inputs: rows, mean: rows, sd: rows }).optional(),
  /** By output: what the model's deviations were multiplied by, because earlier plans were too sure. */
  widening: values.optional(),
  /** By output: the information that the section should give, in nats, and log det(Σ / signal variance). */
  information: values,
  logDeterminant: values,
  planningMs: z.number(),
  /** In a verification: the rows of the cycle that this section runs. None, at the next row to run, on a way between them. */
  cycleRows: rowRangeSchema.optional(),
});

/** What a verification drives: so many samples, of a profile or else of a cycle that is made up on the way. */
const cycleSchema = z.object({
  samples: z.int().min(1),
  profile: z.object({ source: z.string(), rows, atRisk: z.array(rowRangeSchema) }).optional(),
  /**
   * The model to judge, if it is another unit's. The run then learns this unit as a campaign does, and explores for `sections`
   * before the cycle. `links` are by the model's channel: the bench's, and what turns its values into the model's unit.
   */
  foreign: z
    .object({
      source: z.string(),
      model: modelSchema,
      links: z.array(z.object({ place: z.int().min(0), factor: z.number(), offset: z.number() })),
      sections: z.int().min(1),
    })
    .optional(),
});

export const sectionKinds = [
  'initial',
  'explore',
  'retreat',
  'hold',
  'pause',
  'home',
  'manual',
  'verify',
  'reference',
  'way-out',
] as const;

/**
 * How an output's answer to a reference move differed: it stayed `flat`, it had another `level`, or it had another
 * `swing`, which is given as a multiple of the one before.
 */
const differenceSchema = z.object({
  output: z.int().min(0),
  kind: z.enum(['flat', 'level', 'swing']),
  reads: z.number(),
  expected: z.number(),
});

export const recordSchema = z.discriminatedUnion('type', [
  /** Earlier data. Each window ends on a sample to learn; its rows hold the inputs, the disturbances, then the outputs. */
  z.object({
    type: z.literal('seed'),
    source: z.string(),
    windows: z.array(rows),
    /** The outputs, by name, that the source lacks. The rows hold stand-ins for them, which no model learns. */
    missing: z.array(z.string()).optional(),
  }),
  /** This rig's own readings disagree with the earlier data from `source`. No model learns those any more. */
  z.object({ type: z.literal('distrust'), source: z.string() }),
  /** The model of another unit that `startFrom` named. Its channels are in its own order, and are matched by name. */
  z.object({ type: z.literal('hint'), source: z.string(), model: modelSchema }),
  /** A run or a resumed run begins. `inputs` and `outputs` were read at rest, before arming. */
  z.object({
    type: z.literal('start'),
    time: z.string(),
    /** Of the Tiptoe that ran it. */
    version: z.string().optional(),
    clock: z.enum(['real', 'step']),
    watchdog: z.boolean(),
    ...reading,
    /** The campaign's settings in this run. */
    settings: z.unknown().optional(),
    /** The operator moves the inputs, and nothing is planned. */
    manual: z.literal(true).optional(),
    /** The run is a verification. Unless it is `foreign`, no model learns its samples, and `aside` does not count them. */
    cycle: cycleSchema.optional(),
    /** The engineer's word that the rig is no longer as it was. No model learns the samples before this run. */
    rigChanged: z.literal(true).optional(),
    /** What an ECU held before the run, to be put back: raw values by the ECU and the signal. */
    found: z.record(z.string(), z.record(z.string(), z.number())).optional(),
  }),
  /** A reading at the safe point while the rig settles. It is no sample; the last is the rest that the samples start from. */
  z.object({ type: z.literal('settling'), leftMs: z.number(), ...reading }),
  /** Written before the section's first sample. A hold or a pause repeats its one row, and a manual one makes for it. */
  z.object({
    type: z.literal('section'),
    kind: z.enum(sectionKinds),
    inputs: rows,
    plan: planSchema.optional(),
    /** Of a way out: it runs because the next plan was not ready. */
    late: z.literal(true).optional(),
  }),
  z.object({
    type: z.literal('sample'),
    /** Seconds on the bench, breaks left out. */
    t: z.number(),
    /** On a real clock: when it was read. */
    time: z.string().optional(),
    demand: values,
    ...reading,
    /** On a real clock: how long after its time the sample went out. */
    lateMs: z.number().optional(),
    /** The clock slipped, so this sample does not follow its predecessor by one period. */
    gap: z.literal(true).optional(),
  }),
  z.object({ type: z.literal('result'), unsafe: z.boolean(), interrupted: z.boolean() }),
  /** The latest samples came from a faulty sensor. They stay in the journal, but no model learns them. */
  z.object({ type: z.literal('doubt'), samples: z.int() }),
  /**
   * A reference move is to be made: at the `start` of a run, or because an output stays `flat` at `level` or keeps giving a
   * `surprise`. No model learns the samples from number `from` on, unless an answer follows that shows no difference.
   */
  z.object({
    type: z.literal('question'),
    about: z.enum(['start', 'flat', 'surprise']),
    output: z.int().min(0).optional(),
    level: z.number().optional(),
    from: z.int().min(0),
  }),
  z.object({
    type: z.literal('answer'),
    difference: differenceSchema.optional(),
    /** From this run's start on, drift is followed by a sample's number less this. */
    cooled: z.int().optional(),
    /** The outputs that no known move would change, so that their sensors could not be tried. */
    untried: z.array(z.int().min(0)).optional(),
  }),
  /** Spikes. They stay in the journal, and models take `value` in their place. `sample` counts from 0. */
  z.object({
    type: z.literal('aside'),
    readings: z.array(z.object({ sample: z.int().min(0), output: z.int().min(0), value: z.number() })),
  }),
  findingsSchema.extend({ type: z.literal('findings') }),
  /** The final model. It stands until another sample is learned. */
  z.object({ type: z.literal('model'), model: modelSchema }),
  /** A verification or a validation of the model as it is at this line. */
  z.object({ type: z.literal('check'), check: checkSchema }),
  /** Readings less their predictions from all earlier samples, and the deviations that were predicted. */
  z.object({ type: z.literal('errors'), errors: rows, sd: rows }),
  z.object({
    type: z.literal('hyperparameters'),
    processes: z.array(processSchema),
    /** The examples, counted in the order of learning, that the point budget has now set aside. */
    dropped: z.array(z.int()).optional(),
  }),
  z.object({
    type: z.literal('event'),
    t: z.number(),
    level: z.enum(['info', 'warning', 'alarm']),
    code: z.string(),
    message: z.string(),
    /** The reading that ended the run, where it is no sample. Null stands for no value. */
    reading: z
      .object({ inputs: gappy, outputs: gappy, disturbances: gappy.optional(), monitors: gappy.optional() })
      .optional(),
    /** The campaign's `meta` before and after a change between runs, and the other settings that it changed. */
    correction: stampSchema
      .extend({ before: metaSchema, after: metaSchema, changes: z.array(changeSchema).optional() })
      .optional(),
  }),
  z.object({
    type: z.literal('end'),
    time: z.string(),
    outcome: z.enum(['finished', 'stopped', 'emergency', 'failed']),
    reason: z.string(),
    safeConfirmed: z.boolean(),
    safeState: z.enum(safeStates).optional(),
  }),
  /** A safe sequence is over: a run's own, before its final model, or one outside a run. */
  z.object({ type: z.literal('safe'), time: z.string(), safeState: z.enum(safeStates) }),
]);

export type JournalRecord = z.infer<typeof recordSchema>;
export type RecordOf<Type extends JournalRecord['type']> = Extract<JournalRecord, { type: Type }>;
export type Plan = z.infer<typeof planSchema>;
export type Cycle = z.infer<typeof cycleSchema>;
export type Section = RecordOf<'section'>;
export type SectionKind = Section['kind'];
export type Sample = RecordOf<'sample'>;
export type Question = RecordOf<'question'>;
export type Difference = z.infer<typeof differenceSchema>;
export type Ending = RecordOf<'end'>;

export const changesModel = ({ type }: JournalRecord, verifying: boolean): boolean =>
  type === 'model' || type === 'hyperparameters' || (type === 'sample' && !verifying);
