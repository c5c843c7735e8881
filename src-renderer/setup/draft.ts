// A campaign in the shape that a form can edit, and the way back. Fields that are not named here pass through.
import { tripLevels, type Campaign, type Output } from '../../shared/campaign.ts';
import type { Entry } from '../ui/entries.ts';
import {
  blankBench,
  blankRegister,
  neutral,
  unscaled,
  USUAL_RISK,
  type DraftBench,
  type Driver,
} from './defaults.ts';
import { plain } from './paths.ts';

export const SIDES = ['inputs', 'outputs'] as const;
export type Side = (typeof SIDES)[number];
export type Settings = Record<string, unknown> & Record<Side, Record<string, unknown>[]>;
type Span = { min?: Entry<number>; max?: Entry<number> };

export interface DraftChannel extends Span {
  name?: string;
  unit?: string;
  /**
   * The channel's entry in each driver's map; for the simulator, its noise. Settings file these by name, but
   * here they stay with the channel, since a name that is being typed may be empty or another channel's.
   */
  wiring: Partial<Record<Driver, unknown>>;
  start?: Span;
  trip?: Span;
  /** How the settings gave `trip`. The form always has two levels. */
  tripWas?: string;
  [key: string]: unknown;
}

export interface Draft extends Record<Side, DraftChannel[]> {
  name?: string;
  bench: DraftBench;
  /** The other drivers' settings, so that a look at another driver loses nothing. */
  shelved: Partial<Record<Driver, DraftBench>>;
  riskAs: 'alpha' | 'riskBudget';
  [key: string]: unknown;
}

const blankWiring = () => plain({ modbus: blankRegister, scpi: unscaled });

export const blankChannel = (side: Side): DraftChannel => ({
  ...(side === 'inputs' ? { start: {} } : { trip: {} }),
  wiring: blankWiring(),
});

export const blankDraft = (): Draft => ({
  ...draftOf({ ...neutral, alpha: USUAL_RISK }),
  inputs: [blankChannel('inputs')],
  outputs: [blankChannel('outputs')],
});

/** The field of the bench that has an entry for each channel of this side. */
export function mapField(driver: Driver, side: Side): string | undefined {
  if (driver === 'simulator') return side === 'outputs' ? 'noise' : undefined;
  return driver === 'line' ? undefined : side;
}

export function draftOf(original: Campaign): Draft {
  const campaign = plain(original);
  const bench: DraftBench = campaign.bench;
  function wiringOf(side: Side, name: string): DraftChannel['wiring'] {
    const field = mapField(bench.driver, side);
    const map = (field && bench[field]) as Record<string, unknown> | undefined;
    if (!map || !Object.hasOwn(map, name)) return blankWiring();
    const entry = map[name];
    delete map[name];
    return { ...blankWiring(), [bench.driver]: entry };
  }
  return {
    riskBudget: USUAL_RISK,
    ...campaign,
    inputs: campaign.inputs.map((input) => ({ ...input, wiring: wiringOf('inputs', input.name) })),
    outputs: campaign.outputs.map((output) => ({
      ...output,
      trip: tripLevels(output),
      tripWas: typeof output.trip,
      wiring: wiringOf('outputs', output.name),
    })),
    shelved: {},
    riskAs: campaign.riskBudget === undefined ? 'alpha' : 'riskBudget',
  };
}

function tripOf({ trip, tripWas, max }: DraftChannel): unknown {
  const levels = Object.entries(trip ?? {});
  if (tripWas === 'object') return trip;
  if (levels.length !== 1) return levels.length > 0 ? trip : undefined;
  const [[end, level]] = levels;
  // A bare number takes its side from the limits, so it will do only where that is the side that was typed.
  const bare = typeof level === 'number' && end in tripLevels({ trip: level, max } as Output);
  return bare ? level : trip;
}

/** Not yet checked: a field may be missing, or hold text where a number belongs. */
export function settingsOf(edited: Draft): Settings {
  const draft = plain(edited);
  const { bench, riskAs } = draft;
  for (const side of SIDES) {
    const field = mapField(bench.driver, side);
    const entries = draft[side]
      .map(({ name = '', wiring }) => [name, wiring[bench.driver]])
      .filter(([, entry]) => entry !== undefined);
    if (field && entries.length > 0)
      bench[field] = { ...(bench[field] as object), ...Object.fromEntries(entries) };
  }
  return plain({
    ...draft,
    inputs: draft.inputs.map((input) => ({ ...input, wiring: undefined })),
    outputs: draft.outputs.map((output) => ({
      ...output,
      trip: tripOf(output),
      tripWas: undefined,
      wiring: undefined,
    })),
    alpha: riskAs === 'alpha' ? draft.alpha : undefined,
    // An absent budget would quietly mean the default α, a far higher risk.
    riskBudget: riskAs === 'riskBudget' ? (draft.riskBudget ?? '') : undefined,
    riskAs: undefined,
    shelved: undefined,
  });
}

export function switchDriver(draft: Draft, driver: Driver): void {
  draft.shelved[draft.bench.driver] = draft.bench;
  draft.bench = draft.shelved[driver] ?? blankBench(driver);
}
