// The dialog in which a campaign's name, labels or settings are being changed. What is typed there outlasts a reload.
import { StorageSerializers, useSessionStorage } from '@vueuse/core';
import { correctablesOf, valueIn } from '../../shared/api/corrections.ts';
import type { Campaign } from '../../shared/settings/campaign.ts';
import { call } from '../app/client.ts';
import { rowsOf, type MetaRow } from '../ui/meta-rows.ts';

export interface Correcting {
  id: string;
  about: 'name' | 'labels' | 'settings';
  /** As the folder held it when the dialog was opened, or when saving was last refused. */
  seen: Campaign;
  /** By the key of each setting. */
  typed: Record<string, unknown>;
  labels: MetaRow[];
}

export const correcting = useSessionStorage<Correcting | null>('correcting', null, {
  serializer: StorageSerializers.object,
});

export async function correct(about: Correcting['about'], id: string): Promise<void> {
  const seen = await call('storedSettings', { id });
  const typed = Object.fromEntries(correctablesOf(seen).map((field) => [field.key, valueIn(seen, field)]));
  correcting.value = { id, about, seen, typed, labels: rowsOf(seen.meta) };
}
