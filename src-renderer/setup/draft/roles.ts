// The four lists of channels that the form has, and what each is to a bench.
import type { Side } from '../../../shared/settings/bench/devices.ts';

export const ROLES = ['inputs', 'outputs', 'disturbances', 'monitors'] as const;
export type Role = (typeof ROLES)[number];

export const roleFacts: Record<Role, { noun: string; article: string; least: number; most: number }> = {
  inputs: { noun: 'Input', article: 'an', least: 1, most: 8 },
  outputs: { noun: 'Output', article: 'an', least: 1, most: 8 },
  disturbances: { noun: 'Disturbance', article: 'a', least: 0, most: 8 },
  monitors: { noun: 'Monitor', article: 'a', least: 0, most: 64 },
};

/** The channels that a device must have: all but the computed ones. Whatever is not set is read as an output is. */
export function wiredIn<Channel extends { formula?: string }>(lists: Record<Role, Channel[]>) {
  return ROLES.flatMap((role) => {
    const side: Side = role === 'inputs' ? 'inputs' : 'outputs';
    return lists[role].flatMap((channel, i) =>
      channel.formula === undefined ? { role, side, i, channel } : [],
    );
  });
}
