// The signals of an A2L or a DBC file, by name.
import { stat } from 'node:fs/promises';
import type { Choices } from '../../../shared/api/commissioning.ts';
import type { Signal } from '../signals/signal.ts';

const KEPT_MS = 60_000;
const MOST_CHOICES = 200;
const SUGGESTIONS = 3;

export interface Catalog<S extends Signal> {
  file: string;
  signals: Map<string, S>;
}

/** By reader. */
const kept = new Map<unknown, { key: string; catalog: Promise<unknown> }>();
let expiry: NodeJS.Timeout | undefined;

/** A run has taken the signals that it needs, and all others would only slow its garbage collector. */
export const forgetCatalogs = (): void => kept.clear();

/** Set-up asks for the same file again and again, so the latest is kept for a minute, while it is unchanged. */
export function remembering<C>(read: (file: string) => Promise<C>): (file: string) => Promise<C> {
  return async (file) => {
    const { size, mtimeMs } = await stat(file).catch(() => ({ size: 0, mtimeMs: 0 }));
    const key = `${file} ${size} ${mtimeMs}`;
    if (kept.get(read)?.key !== key) kept.set(read, { key, catalog: read(file) });
    clearTimeout(expiry);
    expiry = setTimeout(forgetCatalogs, KEPT_MS).unref();
    // What was wrong may be in another file, or have passed.
    return (kept.get(read)!.catalog as Promise<C>).catch((error: unknown) => {
      kept.delete(read);
      throw error;
    });
  };
}

/** The signal, or a sentence on why there is none. */
export function lookUp<S extends Signal>({ file, signals }: Catalog<S>, name: string): S | string {
  const found = signals.get(name);
  if (found) return found;
  const last = name.toLowerCase().split('.').at(-1)!;
  const like = [...signals.keys()]
    .filter((other) => other.toLowerCase().includes(last))
    .slice(0, SUGGESTIONS);
  return `${file} has no "${name}".${like.length > 0 ? ` It has ${like.join(', ')}.` : ''}`;
}

/** Those whose name or description holds every word of `search`. */
export function choicesIn({ signals }: Catalog<Signal>, search: string, most = MOST_CHOICES): Choices {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  const matches = [...signals.values()].filter(({ name, description = '' }) => {
    const text = `${name} ${description}`.toLowerCase();
    return words.every((word) => text.includes(word));
  });
  const choices = matches
    .slice(0, most)
    .map(({ name, description = '', unit, limits, unusable, unwritable }) => ({
      signal: name,
      label: name,
      detail: description.slice(0, 200),
      unit,
      ...limits,
      unusable,
      unwritable,
    }));
  return { choices, more: matches.length - choices.length };
}
