// Units, on their own and behind a number.
import { PREFIX, SCALABLE } from '../../../shared/rig/units.ts';
import type { Cell } from './numbers.ts';

const OTHERS =
  'K|[°º] ?[A-Z]{0,4}|deg ?[A-Z]{0,4}|[Dd]eg(?:rees?)?|[C℃℉]|%(?:RH|rF)?|‰|hr?|min|secs?|[Ss]econds?|msec|sek|[rR][pP][mM]|U|ppm|' +
  '[pP][sS][iI][ag]?|dB[Am]?|in|ft|lb[fs]?|rev|mV|[Vv]olts?|VOLTS?|[Aa]mps?|[Nn]ewtons?|[Cc]ounts?|[Gg]rad|Bar|TS|' +
  'mph|MPH|kph|mi|gal|cc|hp|inHg|mmHg|[Tt]orr|λ|[Ll]ambda|AFR|strain|1|-';
const FACTOR = `(?:${PREFIX}?(?:${SCALABLE})|${OTHERS})(?:\\^?-?\\d|[²³])?`;
const UNIT = new RegExp(`^/?${FACTOR}(?:[/*· ]${FACTOR}|/(?:cyl|str(?:oke)?|stk|H(?:ub)?)){0,3}$`);
const BRACKETED = /^\[(.*)\]$|^\((.*)\)$/;
const QUANTITY =
  /^([+\-−]?\s*[\d.,]{0,30}\d\.?)(?:e([+-]?\d+))?(?:\s+(1\/\w+|[^\d\s.,:+-]\S{0,11})|([^\d\s.,:+-]\S{0,11}))$/i;

export const isUnit = (text: string): boolean => UNIT.test(text) && !/^1-?\d$/.test(text);

export const looksLikeUnit = (cell: Cell): boolean => BRACKETED.test(`${cell}`) || isUnit(`${cell}`);

export const bareUnit = (cell: string): string =>
  cell
    .replace(BRACKETED, '$1$2')
    .trim()
    .replace(/^(-|none)$/i, '');

export interface Quantity {
  digits: string;
  power: number;
  unit: string;
}

/** A number with a unit. After a space any word may be one; without a space it must be known. */
export function quantityOf(cell: Cell): Quantity | undefined {
  const match = typeof cell === 'string' && QUANTITY.exec(cell);
  if (!match) return undefined;
  const [, digits, power = 0, apart, joined] = match;
  return apart || (isUnit(joined) && !isUnit(`${cell}`))
    ? { digits, power: Number(power), unit: bareUnit(apart ?? joined) }
    : undefined;
}
