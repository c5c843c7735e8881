// The four lists of channels, and what each channel is called where its name will not do.
import { ifSound } from './sound.ts';

export const ROLES = ['inputs', 'outputs', 'disturbances', 'monitors'] as const;
export type Role = (typeof ROLES)[number];

export const roleFacts: Record<Role, { noun: string; article: string; least: number; most: number }> = {
  inputs: { noun: 'Input', article: 'an', least: 1, most: 8 },
  outputs: { noun: 'Output', article: 'an', least: 1, most: 8 },
  disturbances: { noun: 'Disturbance', article: 'a', least: 0, most: 8 },
  monitors: { noun: 'Monitor', article: 'a', least: 0, most: 64 },
};

export const channelLabel = (role: Role, i: number): string => `${roleFacts[role].noun} ${i + 1}`;

/** What a device's map files each channel under: its name, or its label while that is empty or an earlier channel's. */
export function mapKeysOf(rig: Partial<Record<Role, { name?: string }[]>>): Record<Role, string[]> {
  const taken = new Set<string>();
  const keysOf = (role: Role) =>
    (rig[role] ?? []).map((channel, i) => {
      let key = ifSound(() => channel.name) || channelLabel(role, i);
      if (taken.has(key)) key = channelLabel(role, i);
      while (taken.has(key)) key += '*';
      taken.add(key);
      return key;
    });
  return {
    inputs: keysOf('inputs'),
    outputs: keysOf('outputs'),
    disturbances: keysOf('disturbances'),
    monitors: keysOf('monitors'),
  };
}
