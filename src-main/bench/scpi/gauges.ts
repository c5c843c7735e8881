// Which number of which reply a channel is, and that it stays in its unit.
import type { Scaling } from '../../../shared/settings/bench/link.ts';
import { BenchError } from '../bench.ts';
import type { Query } from './dialogue.ts';
import { readMeasurement } from './replies.ts';

/** Whether two units differ only in an SI prefix. */
const isMultiple = (a: string, b: string) =>
  /^[numµkg]$/i.test(a[0]) && a.slice(1).toLowerCase() === b.toLowerCase();

export class Gauge {
  /** The unit of the first reading. An instrument that changes range may change it, and its numbers then mean another thing. */
  private unit?: string;

  constructor(
    readonly name: string,
    readonly query: string,
    private readonly field?: number,
  ) {}

  fits(reply: string): boolean {
    return readMeasurement(reply, this.field) !== undefined;
  }

  /** `reply` must fit. */
  read(reply: string): number {
    const { value, unit } = readMeasurement(reply, this.field)!;
    if (!Number.isNaN(value) && (this.unit ??= unit) !== unit)
      throw new BenchError(
        'refused',
        `${this.query} gives ${JSON.stringify(reply)} for ${this.name}, which was in ${this.unit || 'no unit'} before. ` +
          'Hold the instrument to one range, with a command in "setup".',
      );
    return value;
  }

  /** A warning, if the instrument's unit is a multiple of the channel's and nothing scales it. */
  doubt({ scale }: Scaling, unit = ''): string[] {
    const own = this.unit;
    if (scale !== 1 || !own || !unit || !(isMultiple(own, unit) || isMultiple(unit, own))) return [];
    return [`${this.query} answers in ${own}, but ${this.name} is in ${unit} and its scale is 1.`];
  }
}

/** A query that serves several gauges is asked once. */
export const queriesFor = (gauges: Gauge[]): Query[] =>
  [...new Set(gauges.map(({ query }) => query))].map((text) => ({
    text,
    fits: (reply) => gauges.every((gauge) => gauge.query !== text || gauge.fits(reply)),
  }));
