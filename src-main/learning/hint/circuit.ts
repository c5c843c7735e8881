// Puts a member of a state space together from its parts, so that no one has to count rows and columns.
import type { Extent } from '../../../shared/formats/extent.ts';
import type { KernelSum, Member, Term } from '../../../shared/formats/model.ts';

/** A weighted sum of a member's states, terms, hidden units and kernels, and of 1. */
export type Signal = ReadonlyMap<object, number>;

const ONE = {};

const single = (part: object): Signal => new Map([[part, 1]]);

/** `offset`, plus each signal times its weight. */
export function mixed(signals: Signal[], weights: readonly number[], offset = 0): Signal {
  const total = new Map<object, number>([[ONE, offset]]);
  signals.forEach((signal, n) => {
    for (const [part, own] of signal) total.set(part, (total.get(part) ?? 0) + weights[n] * own);
  });
  return total;
}

/** What goes into a unit or a kernel must be made of states and terms alone. */
export class Circuit {
  private readonly states: { bounds: Extent; next?: Signal }[] = [];
  private readonly units: { of: Signal }[] = [];
  private readonly kernels: (Omit<KernelSum, 'inner' | 'into'> & { of: Signal[] })[] = [];

  /** The members of one state space share their `terms`, which grow as they are read. */
  constructor(private readonly terms: Term[]) {}

  term(wanted: Term): Signal {
    const known = this.terms.find(
      ({ channel, lag, minus }) => channel === wanted.channel && lag === wanted.lag && minus === wanted.minus,
    );
    if (!known) this.terms.push(wanted);
    return single(known ?? wanted);
  }

  /** `held` is what was fed in one sample before. A run to rest starts from `centre`. */
  state({ min, max }: Extent, centre = 0): { held: Signal; feed(next: Signal): void } {
    const state: Circuit['states'][number] = { bounds: { min: min - centre, max: max - centre } };
    this.states.push(state);
    return {
      held: mixed([single(state)], [1], centre),
      feed: (next) => (state.next = mixed([next], [1], -centre)),
    };
  }

  tanh(of: Signal): Signal {
    this.units.push({ of });
    return single(this.units.at(-1)!);
  }

  kernel({ family, points, weights }: Omit<KernelSum, 'inner' | 'into'>, of: Signal[]): Signal {
    this.kernels.push({ family, points, weights, of });
    return single(this.kernels.at(-1)!);
  }

  /** For terms whose centres are 0. Call it once every member has read its terms. */
  member(output: Signal): Member {
    const values = [...this.states.map(({ next }) => next!), output];
    const weightsOn = (parts: object[]) => (signal: Signal) => parts.map((part) => signal.get(part) ?? 0);
    const onZ = weightsOn([...this.states, ...this.terms, ONE]);
    const kernels = this.kernels.map((kernel) => {
      const { of, ...sum } = kernel;
      return { ...sum, inner: of.map(onZ), into: values.map((value) => value.get(kernel) ?? 0) };
    });
    return {
      linear: values.map(onZ),
      inner: this.units.map(({ of }) => onZ(of)),
      outer: values.map(weightsOn(this.units)),
      ...(kernels.length > 0 && { kernels }),
      bounds: this.states.map(({ bounds }) => bounds),
    };
  }
}
