import type { Side } from '../../../shared/settings/bench/devices.ts';
import { ROLES, type Role } from '../../../shared/settings/roles.ts';

/** The channels that a device must have: all but the computed ones. Whatever is not set is read as an output is. */
export function wiredIn<Channel extends { formula?: string }>(lists: Record<Role, Channel[]>) {
  return ROLES.flatMap((role) => {
    const side: Side = role === 'inputs' ? 'inputs' : 'outputs';
    return lists[role].flatMap((channel, i) =>
      channel.formula === undefined ? { role, side, i, channel } : [],
    );
  });
}
