<script setup lang="ts">
// The disturbances and monitors at one time. Pressing a monitor gives it a trace.
import { ChartLine, TriangleAlert } from '@lucide/vue';
import { computed } from 'vue';
import { excess, tripLevels } from '../../shared/rig/limits.ts';
import type { Campaign, Disturbance, Monitor } from '../../shared/settings/campaign.ts';
import type { Measurements } from '../../shared/api/views.ts';
import { tripTexts } from '../../shared/wording/arming.ts';
import { limitsText, NO_VALUE } from '../../shared/wording/words.ts';
import { readingText } from '../../shared/wording/readings.ts';
import AppPanel from '../ui/AppPanel.vue';

const { campaign, reading = undefined } = defineProps<{ campaign: Campaign; reading?: Measurements }>();
const traced = defineModel<string[]>({ required: true });

const textOf = (value: number | undefined, channel: Disturbance | Monitor) =>
  value !== undefined ? readingText(value, channel) : reading ? NO_VALUE : '–';

const disturbances = computed(() =>
  (campaign.disturbances ?? []).map((channel, d) => {
    const value = reading?.missing?.includes(channel.name) ? undefined : reading?.disturbances?.[d];
    const outside = value !== undefined && excess(channel, value) > 0;
    return { name: channel.name, text: textOf(value, channel), range: limitsText(channel), outside };
  }),
);
const monitors = computed(() =>
  (campaign.monitors ?? []).map((channel, m) => {
    const { name, formula } = channel;
    const value = reading?.monitors?.[m] ?? undefined;
    const tripped = value !== undefined && excess(tripLevels(channel), value) > 0;
    const about = [formula ? `${name} = ${formula}` : name, ...tripTexts(channel)].join(', ');
    return { name, text: textOf(value, channel), about, tripped };
  }),
);
const title = computed(() =>
  monitors.value.length === 0
    ? 'Disturbances'
    : disturbances.value.length === 0
      ? 'Monitors'
      : 'Disturbances and monitors',
);

const toggle = (name: string) =>
  (traced.value = traced.value.includes(name)
    ? traced.value.filter((one) => one !== name)
    : [...traced.value, name]);
</script>

<template>
  <AppPanel v-if="disturbances.length + monitors.length > 0" :title="title" flush scroll class="small">
    <p
      v-for="{ name, text, range, outside } in disturbances"
      :key="name"
      class="line"
      :class="{ outside }"
      :title="`${name}: ${range} is expected`"
    >
      <span class="clip">{{ name }}</span>
      <b class="number" :class="{ warning: outside || text === NO_VALUE }">{{ text }}</b>
      <span v-if="outside" class="row warning note"><TriangleAlert /> outside the expected {{ range }}</span>
    </p>
    <button
      v-for="{ name, text, about, tripped } in monitors"
      :key="name"
      class="line"
      :aria-pressed="traced.includes(name)"
      :title="`${about}. Press for its trace.`"
      @click="toggle(name)"
    >
      <span class="clip"><ChartLine /> {{ name }}</span>
      <span class="number" :class="{ alarm: tripped, warning: text === NO_VALUE }"
        >{{ text }}{{ tripped ? ', trip' : '' }}</span
      >
    </button>
  </AppPanel>
</template>

<style scoped>
.line {
  display: grid;
  grid-template-columns: minmax(0, 1fr) auto;
  align-items: center;
  gap: 0 8px;
  width: 100%;
  min-height: 24px;
  padding: 0 10px;
  border: 0;
  border-top: 1px solid var(--grid);
  border-radius: 0;
  outline-offset: -2px;
  background: none;
  text-align: left;
}
.outside {
  padding-block: 3px;
  background: var(--warning-ground);
}
.note {
  grid-column: 1 / -1;
  gap: 4px;
}
button svg {
  color: var(--faint);
  vertical-align: -3px;
}
[aria-pressed='true'] {
  background: var(--raised);
  font-weight: 600;
}
[aria-pressed='true'] svg {
  color: var(--model);
}
</style>
