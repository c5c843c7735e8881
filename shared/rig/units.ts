// Whether two units are one, and from one unit of a quantity to another.

export const SCALABLE =
  's|m|g|l|L|V|A|W|N|J|Pa|Hz|bar|Nm|Wh|Ah|[Oo]hms?|OHM|Ω|rad|mol|VA|Vdc|Vac|VDC|VAC|ADC|AAC';
const PREFIXES: Record<string, number> = {
  n: -9,
  µ: -6,
  μ: -6,
  u: -6,
  m: -3,
  c: -2,
  d: -1,
  h: 2,
  k: 3,
  M: 6,
  G: 9,
};
export const PREFIX = `[${Object.keys(PREFIXES).join('')}]`;
const PREFIXED = new RegExp(`^(${PREFIX})((?:${SCALABLE})(?:/.+)?)$`);

/** A unit without its prefix, and the prefix's power of ten. */
export function baseOf(unit: string): [base: string, power: number] {
  const match = PREFIXED.exec(unit);
  return match ? [match[2], PREFIXES[match[1]]] : [unit, 0];
}

const TIMES: [RegExp, number][] = [
  [/^(s|secs?|sek|seconds?|sekunden)\.?$/i, 1],
  [/^(ms|msecs?|millis(ec(ond)?s?|ekunden)?)$/i, 1e-3],
  [/^([µμu]s(ec)?|micros(ec(ond)?s?)?)$/i, 1e-6],
  [/^100 ?ns$/, 1e-7],
  [/^(ns(ec)?|nanoseconds?)$/i, 1e-9],
  [/^(min|minutes?|minuten)$/i, 60],
  [/^(h|hours?|std)$/i, 3600],
  [/^(d|days?)$/i, 86_400],
];

/** The seconds in a unit of time. */
export const scaleOf = (unit: string): number | undefined =>
  TIMES.find(([pattern]) => pattern.test(unit))?.[1];

/** A value times `factor`, plus `offset`, is in the quantity's own unit. */
interface Measure {
  quantity: string;
  factor: number;
  offset?: number;
}

const TURN = 2 * Math.PI;
const UNITS: [spellings: RegExp, quantity: string, factor: number, offset?: number][] = [
  [/^((°|deg)? ?K|[Kk]elvin)$/, 'temperature', 1],
  [/^((°|º|deg|grad|degrees?)[ _]?C|C|℃|celsius)$/i, 'temperature', 1, 273.15],
  [/^((°|º|deg|degrees?)[ _]?F|F|℉|fahrenheit)$/i, 'temperature', 5 / 9, (459.67 * 5) / 9],
  [/^pa$/i, 'pressure', 1],
  [/^kpa$/i, 'pressure', 1e3],
  [/^bar$/i, 'pressure', 1e5],
  [/^psi$/i, 'pressure', 6894.757293168],
  [/^atm$/i, 'pressure', 101325],
  [/^(torr|mmHg)$/i, 'pressure', 101325 / 760],
  [/^inHg$/i, 'pressure', 3386.389],
  [/^(V|volts?|V ?dc)$/i, 'voltage', 1],
  [/^(A|amps?|amperes?|A ?dc)$/i, 'current', 1],
  [/^(ohms?|Ω)$/i, 'resistance', 1],
  [/^Ah$/, 'charge', 1],
  [/^(W|[Ww]atts?)$/, 'power', 1],
  [/^hp$/i, 'power', 745.699872],
  [/^PS$/, 'power', 735.49875],
  [/^J$/, 'energy', 1],
  [/^Wh$/, 'energy', 3600],
  [/^(N|[Nn]ewtons?)$/, 'force', 1],
  [/^lbf$/i, 'force', 4.4482216152605],
  [/^N[ .*·-]?[mM]$/, 'torque', 1],
  [/^(lbf?[ .*·-]?ft|ft[ .*·-]?lbf?)$/i, 'torque', 1.3558179483314],
  [/^m$/, 'length', 1],
  [/^(in|inch)$/, 'length', 0.0254],
  [/^ft$/, 'length', 0.3048],
  [/^kph$/i, 'length/time', 1 / 3.6],
  [/^mph$/i, 'length/time', 0.44704],
  [/^g$/, 'mass', 1],
  [/^lbs?$/, 'mass', 453.59237],
  [/^[lL]$/, 'volume', 1],
  [/^m\^?[3³]$/, 'volume', 1e3],
  [/^(cm\^?[3³]|cc)$/, 'volume', 1e-3],
  [/^mm\^?[3³]$/, 'volume', 1e-6],
  [/^lpm$/i, 'volume/time', 1 / 60],
  [/^rad$/, 'angle', 1],
  [/^(°|º|deg|degrees?)$/i, 'angle', TURN / 360],
  [/^(rev|r|U)$/, 'angle', TURN],
  [/^(rpm|1? ?\/ ?min|min\^?[-−]1|min⁻¹)$/i, 'angle/time', TURN / 60],
  [/^(Hz|1\/s|rps)$/, 'angle/time', TURN],
  [/^(%|percent|pct)$/i, 'share', 1e-2],
  [/^ppm$/i, 'share', 1e-6],
];

function measureOf(unit: string): Measure | undefined {
  const listed = UNITS.find(([spellings]) => spellings.test(unit));
  if (listed) return { quantity: listed[1], factor: listed[2], offset: listed[3] };
  const seconds = scaleOf(unit);
  if (seconds) return { quantity: 'time', factor: seconds };
  const parts = /^(.+)\/([^/]+)$/.exec(unit);
  if (parts) {
    const [above, below] = [parts[1], parts[2]].map(
      (part) => measureOf(part) ?? { quantity: part, factor: 1 },
    );
    return { quantity: `${above.quantity}/${below.quantity}`, factor: above.factor / below.factor };
  }
  const [base, power] = baseOf(unit);
  if (power === 0) return undefined;
  const { quantity, factor } = measureOf(base) ?? { quantity: base, factor: 1 };
  return { quantity, factor: factor * 10 ** power };
}

const plain = (unit: string): string =>
  unit
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[\s_.*·^]/g, '')
    .replace(/deg/g, '°');

export interface Conversion {
  factor: number;
  offset: number;
}

const NO_CHANGE: Conversion = { factor: 1, offset: 0 };
const ROUNDING = 1e-12;

/** A value in `from`, times `factor`, plus `offset`, is in `to`. Nothing if that is not known. A unit that is not given fits any. */
export function conversion(from = '', to = ''): Conversion | undefined {
  if (!from || !to || from.normalize('NFKC') === to.normalize('NFKC')) return NO_CHANGE;
  const [a, b] = [from, to].map((unit) => measureOf(unit.trim()));
  if (!a || !b || a.quantity !== b.quantity)
    return plain(from) === plain(to) && !(a && b) ? NO_CHANGE : undefined;
  const [factor, offset] = [a.factor / b.factor, ((a.offset ?? 0) - (b.offset ?? 0)) / b.factor];
  return Math.abs(factor - 1) < ROUNDING && offset === 0 ? NO_CHANGE : { factor, offset };
}

/** Whether both units are given, and are not one unit spelt in two ways, as rpm and 1/min are. */
export const unitsClash = (one?: string, other?: string): boolean => conversion(one, other) !== NO_CHANGE;
