// Names and units, as headers write them.
import { distinctNames } from '../groups.ts';
import { bareUnit, isUnit } from './units.ts';

/** Takes off the apostrophe that keeps a spreadsheet from running a name as a formula. */
export const unescaped = (header: string): string => header.replace(/^'(?=[=+\-@\t\r])/, '');

function unitInName(header: string): [name: string, unit: string] | undefined {
  const square = /^(.+?)(\s*)\[([^[\]]*)\]$/.exec(header);
  // x[1] is an element of x.
  if (square) return !square[2] && /^\d+$/.test(square[3]) ? undefined : [square[1], bareUnit(square[3])];
  const other = /^(.+?)\s*\(([^()]+)\)$/.exec(header) ?? /^(.+?) (?:\/|in) (\S+)$/.exec(header);
  return other && (isUnit(other[2]) || other[2] === 'F') && other[2] !== '1'
    ? [other[1], bareUnit(other[2])]
    : undefined;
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
  const headersOf = new Map<string, Set<string>>();
  for (const { name, header } of parts) headersOf.set(name, (headersOf.get(name) ?? new Set()).add(header));
  const distinct = distinctNames();
  return parts.map((part, i) => {
    const wanted = (headersOf.get(part.name)!.size > 1 && part.header) || part.name;
    const name = distinct(wanted);
    if (name !== wanted) warn(`"${wanted}" names more than one column; column ${i + 1} is called "${name}"`);
    return { ...part, name };
  });
}
