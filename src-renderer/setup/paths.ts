import type { Problem } from '../../shared/problems.ts';

export type Path = Problem['path'];
type Tree = Record<string | number, unknown>;

export const keyOf = (path: Path): string => JSON.stringify(path);

export const valueAt = (root: unknown, path: Path): unknown =>
  path.reduce((node, key) => (node as Tree | undefined)?.[key], root);

export function setAt(root: unknown, path: Path, value: unknown): void {
  (valueAt(root, path.slice(0, -1)) as Tree)[path[path.length - 1]] = value;
}

/** A copy without reactivity and without undefined fields, as a file would hold it. */
export const plain = <Value>(value: Value): Value => JSON.parse(JSON.stringify(value)) as Value;
