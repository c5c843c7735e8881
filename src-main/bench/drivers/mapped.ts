import type { Campaign } from '../../../shared/campaign.ts';
import { BenchError } from '../bench.ts';
import { namesOf, requireDemand, type ChannelNames } from '../channels.ts';
import type { Turn } from '../exchange/turn.ts';
import type { Wire } from '../exchange/wire.ts';
import { LinkedBench, type Timing } from './linked.ts';

export type Channels = Pick<Campaign, 'inputs' | 'outputs'>;

/** Equipment that knows nothing of Tiptoe obeys any write, so the safe point and the armed state are kept here. */
export abstract class MappedBench<Frame> extends LinkedBench<Frame> {
  protected readonly names: ChannelNames;
  protected safePoint: number[];
  /** The count of interruptions when the bench was armed. Any further one disarms it. */
  private armedAt?: number;

  constructor(wire: Wire<Frame>, channels: Channels, timing: Timing) {
    super(wire, timing);
    this.names = namesOf(channels);
    this.safePoint = channels.inputs.map(({ safe }) => safe);
  }

  /** Must have the safe point confirmed before it enables anything. */
  protected abstract enable(turn: Turn<Frame>, watchdogMs: number, safePoint: number[]): Promise<void>;
  protected abstract apply(turn: Turn<Frame>, inputs: number[]): Promise<void>;

  async arm(watchdogMs: number, safePoint: number[]): Promise<void> {
    requireDemand(this.names.inputs, safePoint);
    const { interruptions } = this;
    await this.run(async (turn) => {
      this.armedAt = undefined;
      await this.enable(turn, Math.ceil(watchdogMs), safePoint);
      [this.armedAt, this.safePoint] = [interruptions, safePoint];
    });
  }

  async set(inputs: number[]): Promise<void> {
    requireDemand(this.names.inputs, inputs);
    await this.run(async (turn) => {
      if (this.armedAt !== this.interruptions)
        throw new BenchError('refused', 'Not sent: the bench is not armed.');
      await this.apply(turn, inputs);
    });
  }
}
