// Names and units, as headers write them.
import type { Cell } from './numbers.ts';

const SCALABLE = 's|m|g|l|L|V|A|W|N|J|Pa|Hz|bar|Nm|Wh|Ah|Ohm|Ω|rad|mol';
const OTHERS =
  'K|°[CF]?|deg ?[CF]?|C|%|‰|h|min|secs?|seconds?|msec|sek|[rR][pP][mM]|U|ppm|psi[ag]?|dB|in|ft|lbf?|rev|' +
  'mV|[Vv]olts?|[Aa]mps?|[Nn]ewtons?|[Cc]ounts?|[Gg]rad|°KW|°CA|Bar|TS|1|-';
const FACTOR = `(?:[nµμumcdhkMG]?(?:${SCALABLE})|${OTHERS})(?:\\^?-?\\d|[²³])?`;
const UNIT = new RegExp(`^${FACTOR}(?:[/*· ]${FACTOR}){0,3}$`);
const BRACKETED = /^\[(.*)\]$|^\((.*)\)$/;

export const looksLikeUnit = (cell: Cell): boolean => BRACKETED.test(`${cell}`) || UNIT.test(`${cell}`);

const bareUnit = (cell: string): string => cell.replace(BRACKETED, '$1$2').trim().replace(/^-$/, '');

/** Takes off the apostrophe that keeps a spreadsheet from running a name as a formula. */
export const unescaped = (header: string): string => header.replace(/^'(?=[=+\-@\t\r])/, '');

function unitInName(header: string): [name: string, unit: string] | undefined {
  const square = /^(.+?)(\s*)\[([^[\]]*)\]$/.exec(header);
  // x[1] is an element of x.
  if (square) return !square[2] && /^\d+$/.test(square[3]) ? undefined : [square[1], bareUnit(square[3])];
  const other = /^(.+?)\s*\(([^()]+)\)$/.exec(header) ?? /^(.+?) (?:\/|in) (\S+)$/.exec(header);
  return other && UNIT.test(other[2]) && other[2] !== '1' ? [other[1], bareUnit(other[2])] : undefined;
}

/** A distinct name for each column, and its unit: from the units row if that has one, or else from the header. */
export function nameColumns(headers: string[], units: string[], warn: (text: string) => void) {
  const parts = headers.map((header, i) => {
    const stated = bareUnit(units[i] ?? '');
    const [name, unit] = unitInName(header) ?? [header, ''];
    return {
      header,
      name: (stated && stated !== unit ? header : name) || `column${i + 1}`,
      unit: stated || unit,
    };
  });
  const taken = new Set<string>();
  return parts.map((part, i) => {
    const shared = parts.some((other) => other.name === part.name && other.header !== part.header);
    const wanted = (shared && part.header) || part.name;
    let name = wanted;
    for (let copy = 2; taken.has(name); copy++) name = `${wanted}_${copy}`;
    if (name !== wanted) warn(`"${wanted}" names more than one column; column ${i + 1} is called "${name}"`);
    taken.add(name);
    return { ...part, name };
  });
}
