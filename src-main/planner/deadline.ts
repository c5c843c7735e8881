/** The time that a plan may take. On a step clock that is unlimited. */
export class Deadline {
  private readonly started = performance.now();

  constructor(private readonly allowedMs = Infinity) {}

  get spentMs(): number {
    return performance.now() - this.started;
  }

  get pressing(): boolean {
    return this.allowedMs < Infinity;
  }

  /** Whether this share of the time is spent. */
  past(share: number): boolean {
    return this.spentMs > share * this.allowedMs;
  }
}
