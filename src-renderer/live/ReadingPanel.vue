<script setup lang="ts">
import { Check, OctagonAlert, TriangleAlert } from '@lucide/vue';
import { computed } from 'vue';
import { excess, hasLimit } from '../../shared/campaign.ts';
import { steady } from '../../shared/format.ts';
import type { LiveView } from '../../shared/views.ts';
import AppPanel from '../ui/AppPanel.vue';
import OutputChoice from '../ui/OutputChoice.vue';
import { limitsText } from '../../shared/words.ts';

/** A margin below this share of the gauge counts as close. */
const CLOSE = 0.05;

const { view } = defineProps<{ view: LiveView }>();
const chosen = defineModel<number>({ required: true });

const readings = computed(() =>
  view.campaign.outputs.map((output, j) => {
    const value = view.samples.at(-1)?.outputs[j];
    const { highest, lowest } = view.figures;
    const known = [highest[j], lowest[j], output.min, output.max].filter((level) => level !== undefined);
    const [low, high] = [Math.min(...known), Math.max(...known)];
    const text = (level?: number) => (level === undefined ? '–' : `${steady(level, Math.max(-low, high))}`);
    const margin = value === undefined || !hasLimit(output) ? undefined : -excess(output, value);
    return {
      ...output,
      value,
      margin,
      text,
      peak: output.max === undefined && output.min !== undefined ? lowest[j] : highest[j],
      tone:
        margin === undefined
          ? 'muted'
          : margin < 0
            ? 'alarm'
            : margin < CLOSE * (high - low)
              ? 'warning'
              : 'safe',
      place: (level: number) => `${4 + (92 * (level - low)) / (high - low || 1)}%`,
    };
  }),
);
const main = computed(() => readings.value[chosen.value]);
const icon = computed(() => ({ alarm: OctagonAlert, warning: TriangleAlert })[main.value.tone] ?? Check);
const over = computed(() => view.state === 'ended' || view.state === 'ending');
</script>

<template>
  <AppPanel :title="over ? `${main.name}, last reading` : main.name" scroll>
    <template #tools><OutputChoice v-model="chosen" :outputs="view.campaign.outputs" /></template>
    <p class="value" :class="{ alarm: main.tone === 'alarm', muted: over }" data-test="reading">
      {{ main.text(main.value) }} <span class="muted">{{ main.unit }}</span>
    </p>
    <div class="gauge" aria-hidden="true">
      <i v-if="main.value !== undefined" class="level" :style="{ width: main.place(main.value) }" />
      <template v-for="limit in [main.min, main.max]">
        <i v-if="limit !== undefined" :key="limit" class="limit" :style="{ left: main.place(limit) }" />
      </template>
    </div>
    <p v-if="main.margin !== undefined" class="margin row" :class="over ? 'muted' : main.tone">
      <component :is="icon" /> {{ main.text(Math.abs(main.margin)) }} {{ main.unit }}
      {{ main.margin < 0 ? 'beyond the limit' : 'margin' }}
    </p>
    <dl class="facts">
      <dt>Limit</dt>
      <dd>{{ limitsText(main) }}</dd>
      <dt>Peak so far</dt>
      <dd>{{ main.text(main.peak) }} {{ main.unit }}</dd>
      <template v-for="other in readings.filter((reading) => reading !== main)" :key="other.name">
        <dt class="clip">{{ other.name }}</dt>
        <dd :class="{ alarm: other.tone === 'alarm' }">
          {{ other.tone === 'alarm' ? 'beyond: ' : '' }}{{ other.text(other.value) }} {{ other.unit }}
        </dd>
      </template>
    </dl>
  </AppPanel>
</template>

<style scoped>
.value {
  font-size: 52px;
  font-weight: 600;
  line-height: 1.1;
  letter-spacing: -1px;
  text-align: right;
  white-space: nowrap;
}
.value span {
  font-size: 16px;
  font-weight: 400;
  letter-spacing: 0;
}
.gauge {
  position: relative;
  height: 10px;
  margin: 8px 0 10px;
  background: var(--grid);
}
.gauge i {
  position: absolute;
  top: 0;
  bottom: 0;
}
.level {
  left: 0;
  background: var(--muted);
}
.gauge .limit {
  top: -4px;
  bottom: -4px;
  width: 2px;
  background: var(--alarm);
}
.margin {
  gap: 6px;
  margin-bottom: 8px;
  font-size: 15px;
  font-weight: 600;
}
</style>
