// Whether what a bench reads after its safe sequence is its safe state.
import { allowedDeviation, type Input } from '../../../shared/settings/campaign.ts';
import { exact, resolved } from '../../../shared/wording/format.ts';

export interface Standing {
  /** As applied. Undefined for an input that cannot be read. */
  inputs: (number | undefined)[];
  /** A phrase for each enable that does not read off. */
  stillOn: string[];
  /** Where the inputs may come to rest other than at the safe point, unless `whenOff` says. */
  otherRest?: number[];
}

export interface Shortfall {
  /** Empty in the safe state. */
  complaints: string[];
  /** How far the inputs have yet to go, in their ranges. */
  distance: number;
}

export function shortfall(channels: Input[], safePoint: number[], standing: Standing): Shortfall {
  const complaints = [...standing.stillOn];
  let distance = 0;
  channels.forEach((input, i) => {
    const { name, unit, min, max, whenOff = standing.otherRest?.[i] ?? safePoint[i] } = input;
    const value = standing.inputs[i];
    if (value === undefined) return;
    const off = Math.min(Math.abs(value - safePoint[i]), Math.abs(value - whenOff));
    if (off <= allowedDeviation(input)) return;
    complaints.push(
      `${name} reads ${resolved(value, Math.abs(value - safePoint[i]) / 10, unit)}, not its safe value of ${exact(safePoint[i], unit)}`,
    );
    distance += Number.isNaN(off) ? 1 : off / (max - min);
  });
  return { complaints, distance };
}

/** Less than this, in ranges, may be noise. */
const LEAST_PROGRESS = 0.005;

/** Tells an actuator that is ramping down from one that is stuck. Only a new best counts, so the wait has an end. */
export class Approach {
  /** When it was last seen to get nearer, or else first seen. */
  movedAt?: number;
  private nearest?: number;

  /** Says whether this is progress. */
  take(distance: number, now: number): boolean {
    const { nearest } = this;
    if (nearest !== undefined && distance > nearest - LEAST_PROGRESS) return false;
    [this.nearest, this.movedAt] = [distance, now];
    return nearest !== undefined;
  }
}
