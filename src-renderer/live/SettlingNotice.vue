<script setup lang="ts">
import { duration, quantity } from '../../shared/wording/format.ts';
import type { LiveView } from '../../shared/api/views.ts';
import AppNotice from '../ui/AppNotice.vue';

const { view } = defineProps<{ view: LiveView }>();
const readings = (values: number[]) =>
  view.campaign.outputs.map(({ name, unit }, j) => `${name} ${quantity(values[j], unit)}`).join(', ');
</script>

<template>
  <AppNotice v-if="view.settling" level="info">
    Settling at the safe point for {{ duration(view.settling.leftMs / 1000) }} more; until then only trip
    levels count. Now: {{ readings(view.settling.outputs) }}.
  </AppNotice>
</template>
