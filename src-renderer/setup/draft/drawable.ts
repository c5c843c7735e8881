// As much of a draft's inputs and envelope as can be drawn so far.
import { FormulaError, parseCondition } from '../../../shared/rig/formula.ts';
import type { Region } from '../../charts/region-picture.ts';
import { channelTitle } from '../form/fields.ts';
import type { Draft } from './types.ts';

export const inputOptions = ({ inputs }: Draft) =>
  inputs.map((input, i) => [i, channelTitle(input, 'inputs', i)] as const);

const numberOf = (entry: unknown) => (typeof entry === 'number' ? entry : NaN);

/** What is no number yet is NaN. A condition that cannot be read is left out. */
export function drawableIn(draft: Draft): Region {
  const inputs = draft.inputs.map((input, i) => ({
    name: channelTitle(input, 'inputs', i),
    unit: input.unit,
    min: numberOf(input.min),
    max: numberOf(input.max),
    safe: numberOf(input.safe),
    levels:
      Array.isArray(input.levels) && input.levels.length > 1 && input.levels.every(Number.isFinite)
        ? (input.levels as number[])
        : undefined,
    start: { min: numberOf(input.start?.min), max: numberOf(input.start?.max) },
  }));
  const names = inputs.map(({ name }) => name);
  const envelope = draft.envelope.flatMap((text) => {
    try {
      return parseCondition(text, names).text;
    } catch (error) {
      if (error instanceof FormulaError) return [];
      throw error;
    }
  });
  return { inputs, envelope };
}
