// The best point of rest: what is asked, what is found, and how both sides put it.
import * as z from 'zod';
import type { Channel, Model } from '../formats/model.ts';
import { excess, hasLimit } from '../rig/limits.ts';
import { figure, quantity, resolved } from '../wording/format.ts';
import { chanceSafe, percent } from '../wording/words.ts';
import { inputText } from '../wording/readings.ts';

/** A point is called safe if the chance that it keeps every limit is at least this. */
export const LEAST_P_SAFE = 0.99;
export const SWEEP_VALUES = { usual: 11, most: 101 };

export const aimSchema = z.strictObject({
  direction: z.enum(['maximise', 'minimise']),
  goal: z.string(),
  conditions: z.array(z.string()).max(100),
  /** By input. Null leaves an input free, and a disturbance as it was last measured. */
  fixed: z.array(z.number().nullable()),
});

/** What is left out spans the input's range, or takes its levels. */
export const sweptSchema = z.strictObject({
  input: z.int().min(0),
  from: z.number().optional(),
  to: z.number().optional(),
  count: z.number().optional(),
});

export type Aim = z.infer<typeof aimSchema>;
export type Swept = z.infer<typeof sweptSchema>;

/** What keeps a point from being better, or from being taken at all. `name` is a channel's, or a condition's text. */
const boundSchema = z.strictObject({
  kind: z.enum(['limit', 'condition', 'envelope', 'range', 'data', 'unrest', 'value']),
  name: z.string().optional(),
});

const bestSchema = z.strictObject({
  /** By input, disturbances too. */
  at: z.array(z.number()),
  value: z.number(),
  outputs: z.array(z.strictObject({ value: z.number(), sd: z.number() })),
  /** Null if the model guards no limit. */
  pSafe: z.number().nullable(),
  binding: z.array(boundSchema),
  atEdge: z.boolean(),
});

/** The point, or why there is none. */
const findingSchema = z.strictObject({ best: bestSchema.nullable(), why: z.string().optional() });

export const sweepSchema = z.strictObject({
  /** The inputs that were swept. Each row has their `values`. */
  over: z.array(z.int().min(0)),
  rows: z.array(findingSchema.extend({ values: z.array(z.number()) })),
  warnings: z.array(z.string()),
});

export type Bound = z.infer<typeof boundSchema>;
export type BestPoint = z.infer<typeof bestSchema>;
export type Finding = z.infer<typeof findingSchema>;
export type Optimum = Finding & { warnings: string[] };
export type Sweep = z.infer<typeof sweepSchema>;

type Rig = { inputs: Model['inputs']; outputs: Channel[] };

export const boundInWords = ({ kind, name }: Bound): string =>
  ({
    limit: `the limit of ${name}`,
    condition: `the condition ${name}`,
    envelope: `the envelope, ${name}`,
    range: `the range of ${name}`,
    data: 'the edge of the data',
    unrest: 'where the model no longer comes to rest',
    value: 'where the formula has no value',
  })[kind];

export const bindingInWords = ({ binding }: BestPoint): string =>
  binding.map(boundInWords).join('; ') || 'nothing';

export const AT_EDGE = 'at the edge of the data, so more sections could find a better one';

/** How far an output rests inside its nearer limit. */
const marginOf = (output: Channel, value: number): number | undefined =>
  hasLimit(output) ? -excess(output, value) : undefined;

export const aimInWords = ({ direction, goal }: Aim): string =>
  `${direction === 'maximise' ? 'Highest' : 'Lowest'} ${goal} at rest`;

/** Whether the goal is just a channel, whose value is shown anyway. */
export const isChannel = ({ inputs, outputs }: Rig, { goal }: Aim): boolean =>
  [...inputs, ...outputs].some(({ name }) => name === goal.trim());

export function bestFacts({ inputs, outputs }: Rig, aim: Aim, best: BestPoint): [string, string][] {
  const facts = [
    ...(isChannel({ inputs, outputs }, aim) ? [] : [[aim.goal, figure(best.value)]]),
    ...inputs.map(({ name, disturbance }, i) => [
      name,
      inputText(best.at[i], inputs[i]) + (disturbance ? ' (given)' : ''),
    ]),
    ...outputs.map((output, j) => {
      const [{ value, sd }, { name, unit }] = [best.outputs[j], output];
      const margin = marginOf(output, value);
      const inside = margin === undefined ? '' : `, ${quantity(margin, unit, 3)} inside its limit`;
      return [
        name,
        `${resolved(value, Math.min(sd, margin ?? Infinity))} ± ${quantity(sd, unit, 2)}${inside}`,
      ];
    }),
    ['Held by', bindingInWords(best)],
    ...(best.pSafe === null
      ? []
      : [
          [
            'Safe at rest',
            `with a chance of ${chanceSafe(1 - best.pSafe)}; at least ${percent(LEAST_P_SAFE)} is asked`,
          ],
        ]),
  ];
  return facts as [string, string][];
}
