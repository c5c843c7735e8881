// Whether a free run is on ground that the model knows.
//
// Its strangeness is how far it lies outside an output's data, in margins, or what is left of how far it has been. Up to
// 1 the output is known.
import type { Extent } from '../../shared/formats/extent.ts';
import { processOf, stateSpaceOf, type Model } from '../../shared/formats/model.ts';
import { outputPlace, type Row } from '../../shared/rig/channels.ts';
import type { Computed } from '../../shared/rig/computed.ts';
import { Domain } from '../../shared/rig/domain.ts';
import { range } from '../numerics/vectors.ts';
import { distanceFrom, facesOf, triedInputs, type Evidenced, type Face } from './regions.ts';

/** Nothing is stranger than this, so that a run which comes back is known again once the model has forgotten. */
export const STRANGEST = 3;

export interface Region {
  output: number;
  faces: Face[];
  /** The hidden states behind it, by their place among all. One that sits on a bound has left its data far behind. */
  states: (Extent & { state: number })[];
  /** The share of its strangeness that is left after a sample: 0 if nothing remembers it. */
  decay: number;
  /** Whether an integrator depends on it. Its level is then lost for good, once a run has been as strange as can be. */
  integrated: boolean;
}

export const isKnown = (strangeness: number): boolean => strangeness <= 1;

export class Knowledge {
  /** One for each output that was learned. */
  readonly regions: Region[];
  /** By output: the regions that it depends on, its own and those of all that feed it. */
  private readonly bearing: number[][];
  private readonly domain: Domain;
  private readonly firstState: number;

  /** `forgetting` gives the samples after which the model has forgotten a state that it was in. */
  constructor(
    model: Evidenced & { outputs: unknown[]; envelope?: string[] } & Pick<Model, 'stateSpaces'>,
    computed: Computed[],
    forgetting: () => number,
  ) {
    this.domain = new Domain({ inputs: triedInputs(model), envelope: model.envelope });
    const first = outputPlace(model);
    this.firstState = first + model.outputs.length;
    const states = (model.stateSpaces ?? [])
      .flatMap(({ outputs, members }) =>
        members.flatMap(({ bounds }) => bounds.map((bound) => ({ outputs, ...bound }))),
      )
      .map((own, state) => ({ ...own, state }));
    const learned = model.processes.filter(({ indicator }) => !indicator);
    const outputsAmong = (places: number[]) => places.map((place) => place - first).filter((j) => j >= 0);
    const feeding = (j: number) => {
      const { terms = [], members = [], outputs = [] } = stateSpaceOf(model, j) ?? {};
      const read = [...(processOf(model, j)?.terms ?? []), ...terms].map(({ channel }) => channel);
      const formula = computed.find(({ place }) => place === first + j)?.reads ?? [];
      // Outputs that share hidden states remember one another.
      const sharing = members.some(({ bounds }) => bounds.length > 0) ? outputs : [];
      return [...outputsAmong([...read, ...formula]), ...sharing];
    };
    this.bearing = range(model.outputs.length).map((j) => {
      const reached = new Set([j]);
      for (const one of reached) for (const other of feeding(one)) reached.add(other);
      return range(learned.length).filter((r) => reached.has(learned[r].output));
    });
    const fedBack = new Set(learned.flatMap(({ output }) => feeding(output)));
    const remembered = fedBack.size > 0 ? forgetting() : 0;
    const integrated = learned.flatMap(({ output, integrates }) => (integrates ? this.bearing[output] : []));
    this.regions = learned.map((process, r) => {
      const reading = computed.filter(({ place }) => this.bearing[place - first].includes(r));
      const samples =
        (fedBack.has(process.output) ? remembered : 0) + Math.max(0, ...reading.map(({ reach }) => reach));
      return {
        output: process.output,
        faces: facesOf(model, process),
        states: states.filter(({ outputs, min, max }) => outputs.includes(process.output) && min < max),
        decay: STRANGEST ** (-1 / samples),
        integrated: integrated.includes(r),
      };
    });
  }

  /** Whether the inputs of a row are within the envelope, and on levels that were tried. */
  allows(row: Row): boolean {
    return this.domain.isBox || this.domain.allows(row.slice(0, this.domain.inputs.length));
  }

  /** The learned outputs that output `j` depends on, itself too if it is one. */
  sourcesOf(j: number): number[] {
    return this.bearing[j].map((r) => this.regions[r].output);
  }

  /**
   * The strangeness of the rows from `from` on, a value an output. `before` is what `afterSettling` gave. A row that
   * is not allowed is as strange as can be: `isAllowed` judges the demands, where backlash has changed them in the rows.
   */
  along(
    rows: readonly Row[],
    from: number,
    before?: number[],
    isAllowed = (k: number) => this.allows(rows[k]),
  ): number[][] {
    let now = before ?? this.regions.map(() => 0);
    return range(rows.length - from).map((n) => {
      const allowed = isAllowed(from + n);
      now = this.next(now, rows, from + n, allowed);
      return this.bearing.map((own) => Math.max(allowed ? 0 : STRANGEST, ...own.map((r) => now[r])));
    });
  }

  /** What is left, by region, of a run to rest. An integrator stood still meanwhile, and has gathered nothing. */
  afterSettling(rows: readonly Row[], allowed: boolean): number[] {
    let now = this.regions.map(() => 0);
    for (let k = 1; k < rows.length; k++) now = this.next(now, rows, k, allowed);
    return now.map((strangeness, r) => (this.regions[r].integrated ? 0 : strangeness));
  }

  private next(before: number[], rows: readonly Row[], k: number, allowed: boolean): number[] {
    return this.regions.map(({ faces, states, decay, integrated }, r) => {
      if (integrated && before[r] === STRANGEST) return STRANGEST;
      const distance = distanceFrom(faces, rows, k);
      const held = states.some(({ state, min, max }) => {
        const value = rows[k][this.firstState + state];
        return value <= min || value >= max;
      });
      return allowed && !held && distance < STRANGEST ? Math.max(distance, decay * before[r]) : STRANGEST;
    });
  }
}
