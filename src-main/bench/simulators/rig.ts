import { Random } from '../../numerics/random.ts';
import { BenchError, type Reading } from '../bench.ts';
import type { Plant } from './plant.ts';

/** Keeps the sensors' noise apart from whatever else draws on the same seed. */
const NOISE_STREAM = 0x5e4502;

/** A plant with noisy sensors and a bench's rules. Values are in the plant's channel order. */
export class Rig {
  reading!: Reading;
  private step!: (inputs: number[]) => number[];
  private armed = false;
  private safePoint: number[];
  private readonly random: Random;

  constructor(
    private readonly plant: Plant,
    seed: number,
  ) {
    this.random = new Random(seed, NOISE_STREAM);
    this.safePoint = plant.inputs.map(({ safe }) => safe);
    this.rest();
  }

  arm(safePoint: number[]): void {
    this.check(safePoint);
    this.safePoint = safePoint;
    this.rest();
    this.armed = true;
  }

  /** Advances one sample. */
  set(inputs: number[]): void {
    if (!this.armed) throw new BenchError('refused', 'the simulator is not armed');
    this.check(inputs);
    this.advance(inputs, 1);
  }

  /** Lets time pass at the present inputs. */
  hold(samples: number): void {
    if (samples > 0) this.advance(this.reading.inputs, Math.min(samples, this.plant.settle));
  }

  safe(): void {
    this.armed = false;
    this.rest();
  }

  private rest(): void {
    this.step = this.plant.create();
    this.advance(this.safePoint, this.plant.settle);
  }

  private advance(inputs: number[], samples: number): void {
    for (let k = 1; k < samples; k++) this.step(inputs);
    const outputs = this.step(inputs).map((y, i) => y + this.plant.outputs[i].noise * this.random.normal());
    this.reading = { inputs, outputs };
  }

  private check(inputs: number[]): void {
    const expected = this.plant.inputs;
    if (inputs.length !== expected.length)
      throw new BenchError('refused', `expected ${expected.length} inputs, not ${inputs.length}`);
    expected.forEach(({ name, min, max }, i) => {
      if (!(inputs[i] >= min && inputs[i] <= max))
        throw new BenchError('refused', `${name} must be from ${min} to ${max}, not ${inputs[i]}`);
    });
  }
}
