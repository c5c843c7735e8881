import type { LinkHealth } from '../../shared/views.ts';

/** Values are always in the campaign's channel order; a driver maps them to the bench's. */
export interface Reading {
  /** As applied, which need not be as demanded. */
  inputs: number[];
  outputs: number[];
}

export interface BenchInfo {
  /** On a step clock each `set` advances a simulation by one sample, and nobody waits. */
  clock: 'real' | 'step';
  /** Whether the bench goes safe by itself when the host falls silent. */
  watchdog: boolean;
}

export type { LinkHealth };

/** `link`: no usable answer. `refused`: the bench said no. `tripped`: its own protection acted. */
export class BenchError extends Error {
  override name = 'BenchError';

  constructor(
    readonly kind: 'link' | 'refused' | 'tripped',
    message: string,
  ) {
    super(message);
  }
}

export const tripped = (reason: string): BenchError =>
  new BenchError('tripped', `The bench's own protection has acted: ${reason}`);

/** A rig, real or simulated. Every call settles in bounded time; failures are `BenchError`s. */
export interface Bench {
  readonly health: LinkHealth;
  /** Connects and moves nothing. Throws an `InputError` if the campaign's channels are not the bench's. */
  open(): Promise<BenchInfo>;
  arm(watchdogMs: number, safePoint: number[]): Promise<void>;
  set(inputs: number[]): Promise<void>;
  /** An output that the bench could not measure is NaN. */
  get(): Promise<Reading>;
  /**
   * Goes on the wire at once: a request under way is abandoned, rejects and is never sent again.
   * Retries, reconnecting if need be, and resolves only when the bench has confirmed.
   */
  safe(): Promise<void>;
  /** Never throws. */
  close(): Promise<void>;
}
