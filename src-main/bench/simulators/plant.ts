export interface Plant {
  inputs: { name: string; unit?: string; min: number; max: number; safe: number }[];
  /** `noise` is the sensor's standard deviation. */
  outputs: { name: string; unit?: string; noise: number }[];
  /** Samples at a fixed input until the plant has forgotten its past. */
  settle: number;
  /** A fresh plant, at rest at its safe point. Each call is one sample, and gives the true outputs. */
  create(): (inputs: number[]) => number[];
}
