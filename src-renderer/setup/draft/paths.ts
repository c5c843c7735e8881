import type { Path } from '../../../shared/settings/problems.ts';

type Tree = Record<string | number, unknown>;

export const keyOf = (path: Path): string => JSON.stringify(path);

/** Objects that hold only optional settings. They are made when needed, and go when they are empty. */
const OPTIONAL = ['advanced', 'plausible', 'model', 'safety', 'lengthScale', 'signal', 'noise'];

export function setAt(root: unknown, [key, ...rest]: Path, value: unknown): void {
  const node = root as Tree;
  if (rest.length === 0) return void (node[key] = value);
  const child = (node[key] ??= {}) as Tree;
  setAt(node[key], rest, value);
  if (OPTIONAL.includes(String(key)) && Object.values(child).every((entry) => entry === undefined))
    node[key] = undefined;
}

/** A copy without reactivity and without undefined fields, as a file would hold it. */
export const plain = <Value>(value: Value): Value => JSON.parse(JSON.stringify(value)) as Value;
