<script setup lang="ts">
import { duration } from '../../shared/wording/format.ts';
import { readingText } from '../../shared/wording/readings.ts';
import type { LiveView } from '../../shared/api/views.ts';
import AppNotice from '../ui/AppNotice.vue';

const { view } = defineProps<{ view: LiveView }>();
const readings = (values: number[]) =>
  view.campaign.outputs.map((output, j) => `${output.name} ${readingText(values[j], output)}`).join(', ');
</script>

<template>
  <AppNotice v-if="view.settling" level="info">
    Settling at the safe point for {{ duration(view.settling.leftMs / 1000) }} more. Until then only a trip
    level ends the run, and a limit does not. Now: {{ readings(view.settling.outputs) }}.
  </AppNotice>
</template>
