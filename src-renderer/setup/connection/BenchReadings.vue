<script setup lang="ts">
// Reads the bench for as long as it is shown.
import { computed } from 'vue';
import type { Limits } from '../../../shared/rig/limits.ts';
import type { Campaign } from '../../../shared/settings/campaign.ts';
import { ROLES } from '../../../shared/settings/roles.ts';
import { quantity, steady } from '../../../shared/wording/format.ts';
import { useQuery } from '../../app/query.ts';
import AccessPrompt from '../../run/AccessPrompt.vue';
import AppNotice from '../../ui/AppNotice.vue';

const POLL_MS = 400;

const { rig } = defineProps<{ rig: Campaign }>();
const { result: reading, error } = useQuery(
  'readBench',
  () => ({ campaign: rig }),
  () => POLL_MS,
);

const rows = computed(() =>
  ROLES.flatMap((role) =>
    (rig[role] ?? []).map(
      ({ name, unit = '', min = 0, max = 0 }: Limits & { name: string; unit?: string }, i) => {
        const value = reading.value?.[role]?.[i];
        if (typeof value !== 'number' || reading.value?.missing?.includes(name))
          return { name, text: 'no reading' };
        const scale = Math.max(Math.abs(min), Math.abs(max)) || value;
        return { name, text: `${steady(value, scale, (max - min) / 1000)} ${unit}` };
      },
    ),
  ),
);
</script>

<template>
  <AccessPrompt v-if="error" :bench="rig.bench" :error="error" />
  <AppNotice v-else-if="!reading" level="info" class="small">Connecting…</AppNotice>
  <template v-else>
    <dl class="facts">
      <template v-for="{ name, text } in rows" :key="name">
        <dt class="clip">{{ name }}</dt>
        <dd class="number">{{ text }}</dd>
      </template>
      <dt>Round trip</dt>
      <dd class="number">{{ quantity(reading.roundTripMs, 'ms', 2) }}</dd>
    </dl>
    <AppNotice v-if="reading.problem" level="alarm" class="small">{{ reading.problem }}</AppNotice>
    <AppNotice v-for="(warning, i) in reading.warnings" :key="i" level="warning" class="small">{{
      warning
    }}</AppNotice>
  </template>
</template>
