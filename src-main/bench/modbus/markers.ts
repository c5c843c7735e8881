// A marker is a harmless read whose reply looks different from a request's. Which reads a device answers is found out:
// some stay silent where the standard asks for an exception.
import type { Call } from './call.ts';
import type { Span } from './registers.ts';

/** A read that has gone unanswered so often, and was never answered, is one that the device lacks. */
const LACKING = 2;
const PROVEN = -Infinity;

const keyOf = ({ message }: Call) => message.toString('hex');

export class Markers {
  /** By message: how often it has gone unanswered. One that was ever answered has `PROVEN`. */
  private readonly misses = new Map<string, number>();

  /** `spans` are read with every sample, so the device knows them. */
  constructor(
    private readonly spans: Span[],
    private readonly prepare: (span: Span) => Call,
  ) {}

  /** The likeliest to be answered, and whether the device is known to have it, seems to lack them all, or neither. */
  choose(call: Call): { marker: Call; hope: 'proven' | 'untried' | 'none' } {
    const { table, count } = call.request;
    const { address } = this.spans.find((span) => span.table === table) ?? call.request;
    const known = this.spans.map((span) => this.prepare(span));
    const others = [
      // With another function, even an exception in reply cannot be mistaken.
      this.prepare({ table: table === 'holding' ? 'input' : 'holding', address, count: 1 }),
      this.prepare({ table, address, count: count > 1 ? 1 : 2 }),
    ];
    const misses = (one: Call) => (known.includes(one) ? PROVEN : (this.misses.get(keyOf(one)) ?? 0));
    const marker = [...known, ...others]
      .filter(({ echo }) => !echo.equals(call.echo))
      .reduce((best, one) => (misses(one) < misses(best) ? one : best));
    return {
      marker,
      hope: misses(marker) === PROVEN ? 'proven' : misses(marker) < LACKING ? 'untried' : 'none',
    };
  }

  note(marker: Call, answered: boolean): void {
    this.misses.set(keyOf(marker), answered ? PROVEN : (this.misses.get(keyOf(marker)) ?? 0) + 1);
  }

  /** The silence may have been the link's. */
  reset(): void {
    for (const [key, misses] of this.misses) if (misses !== PROVEN) this.misses.delete(key);
  }
}
