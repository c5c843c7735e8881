// Checks that compare settings are written for whole ones, and run on unfinished ones too. There, reading a setting
// that is missing or malformed ends the one check that needs it, and no other.
import { valueAt, type Path } from './problems.ts';

const UNSOUND = new Error('This setting is missing or malformed.');

function markUnsound(root: unknown, path: Path): void {
  const parent = ifSound(() => valueAt(root, path.slice(0, -1)));
  if (typeof parent !== 'object' || !parent || path.length === 0) return;
  const get = () => {
    throw UNSOUND;
  };
  Object.defineProperty(parent, path[path.length - 1], { get, enumerable: true, configurable: true });
}

/** A copy, in which the settings that a schema has refused can be read only within `ifSound`. */
export function soundPartsOf<T>(settings: T, issues: { code?: string; path?: PropertyKey[] }[]): T {
  const copy = JSON.parse(JSON.stringify(settings)) as T;
  for (const { code, path = [] } of issues) if (code !== 'unrecognized_keys') markUnsound(copy, path as Path);
  return copy;
}

/** Undefined if it needs a setting that is unsound. */
export function ifSound<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error !== UNSOUND) throw error;
    return undefined;
  }
}

/** Runs each check as far as what it reads is sound. */
export const eachSound = (...checks: (() => unknown)[]): void => checks.forEach((one) => ifSound(one));

export function forSound<Item>(list: readonly Item[] = [], check: (item: Item, n: number) => unknown): void {
  for (const n of list.keys()) ifSound(() => check(list[n], n));
}
