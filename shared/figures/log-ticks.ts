import { scaleLinear, scaleLog } from 'd3-scale';

/** 1, 2 and 5 times the powers of ten, or evenly spaced ones if the axis is too short to have two of those. */
export function logTicks(min: number, max: number): number[] {
  const round = scaleLog([min, max], [0, 1])
    .ticks(8)
    .filter((value) => /^[125]e/.test(value.toExponential()));
  return round.length > 1 ? round : scaleLinear([min, max], [0, 1]).ticks(4);
}
