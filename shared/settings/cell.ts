// The checks of what a cell has beside a box of inputs and sensors: levels, an envelope and formulas.
import { channelsOf } from '../rig/channels.ts';
import { Domain } from '../rig/domain.ts';
import { FormulaError, looksBack, parseCondition, parseFormula, placesIn } from '../rig/formula.ts';
import { excess, type Limits } from '../rig/limits.ts';
import type { Input } from './campaign.ts';
import { under, type Complain, type Path } from './problems.ts';
import { eachSound, forSound, ifSound } from './sound.ts';

/** An input, of a campaign or of a model. */
type Settable = Pick<Input, 'name' | 'levels' | 'maxStep'> & Partial<Pick<Input, 'min' | 'max' | 'safe'>>;

export function refuseOutside(
  value: number,
  bounds: Limits,
  what: 'range' | 'start region',
  complain: Complain,
): void {
  const span = `${what}, ${bounds.min} to ${bounds.max}`;
  if (excess(bounds, value) > 0)
    complain([], `${value} lies outside the ${what === 'range' ? "input's " : ''}${span}`, {
      brief: `outside the ${span}`,
    });
}

export function checkLevels(input: Settable, complain: Complain): void {
  const { levels } = input;
  if (!levels) return;
  const sorted = levels.toSorted((a, b) => a - b);
  forSound(levels, (level, n) => {
    if (levels.indexOf(level) < n) complain(['levels', n], `${level} is named twice`);
    refuseOutside(level, input, 'range', under(complain, 'levels', n));
  });
  eachSound(
    () =>
      input.safe !== undefined &&
      !levels.includes(input.safe) &&
      complain(['safe'], `${input.safe} is none of the levels`),
    () => {
      const { maxStep = Infinity } = input;
      const far = sorted.findIndex((level, n) => level - sorted[n - 1] > maxStep * (1 + 1e-9));
      if (far >= 0)
        complain(['maxStep'], `is too small to get from level ${sorted[far - 1]} to ${sorted[far]}`);
    },
  );
}

/** A formula is read while some channels have no name yet. */
const namesOf = (channels: { name: string }[]) => channels.map((one) => ifSound(() => one.name) ?? '');

function read<T>(parse: () => T, path: Path, complain: Complain): T | undefined {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    return void complain(path, error.message);
  }
}

export function checkEnvelope(
  { envelope = [], inputs }: { envelope?: string[]; inputs: Settable[] },
  complain: Complain,
): void {
  const names = namesOf(inputs);
  const rest = ifSound(() => inputs.flatMap(({ safe }) => safe ?? [])) ?? [];
  const named = names.map((name) => ({ name }));
  forSound(envelope, (text, n) => {
    const path = ['envelope', n];
    const condition = read(() => parseCondition(text, names), path, complain);
    if (!condition) return;
    if (looksBack(condition.lower) || looksBack(condition.upper))
      complain(
        path,
        'holds for each demand by itself, so it cannot use rate or mean; give the input a largest step',
      );
    else if (
      rest.length === inputs.length &&
      !new Domain({ inputs: named, envelope: [text] }).inEnvelope(rest)
    )
      complain(
        path,
        `does not hold at the safe point, ${names.map((name, i) => `${name} = ${rest[i]}`).join(', ')}`,
      );
  });
}

type Named = { name: string; formula?: string }[];

export function checkFormulas(
  rig: { inputs: Named; disturbances?: Named; outputs: Named; monitors?: Named },
  complain: Complain,
): void {
  const channels = channelsOf(rig);
  const names = namesOf(channels);
  const computed = (['outputs', 'monitors'] as const).flatMap((side) =>
    (rig[side] ?? []).flatMap((channel, n) => {
      const [{ formula: text }, path] = [channel, [side, n, 'formula']];
      const formula = text === undefined ? undefined : read(() => parseFormula(text, names), path, complain);
      return formula ? { place: channels.indexOf(channel), reads: placesIn(formula), path } : [];
    }),
  );
  const readsOf = (place: number) => computed.find((one) => one.place === place)?.reads ?? [];
  for (const { place, reads, path } of computed) {
    if (reads.length === 0) complain(path, 'must use a channel');
    const ways = new Map([[place, [place]]]);
    for (const [last, way] of ways) {
      if (readsOf(last).includes(place)) {
        complain(
          path,
          `goes round in a circle: ${[...way, place].map((step) => names[step]).join(' needs ')}`,
        );
        break;
      }
      for (const next of readsOf(last)) if (!ways.has(next)) ways.set(next, [...way, next]);
    }
  }
}
