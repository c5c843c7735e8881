<script setup lang="ts">
import { computed } from 'vue';
import { figure } from '../../shared/wording/format.ts';
import { violationsInWords } from '../../shared/wording/key-figures.ts';
import { PUNCTUAL_MS } from '../../shared/figures/tally.ts';
import type { LiveView } from '../../shared/api/views.ts';
import { chanceSafe, kindLabels, percent } from '../../shared/wording/words.ts';

const { view } = defineProps<{ view: LiveView }>();

const facts = computed(() => {
  const { figures, health, section, campaign, watchdog } = view;
  const { timing } = figures;
  const link = [
    ['Round trip', `${figure(health.roundTripMs, 2)} ms`],
    ['Retries, bad replies', `${health.retries}, ${health.discarded}`],
  ];
  return [
    [
      'Section',
      section
        ? kindLabels[section.kind] +
          (section.risk === undefined ? '' : `, ${chanceSafe(section.risk)} safe`) +
          (view.wayOut.length > 0 ? ' with a way out' : '')
        : '–',
    ],
    ['Violations', violationsInWords(figures)],
    ...(campaign.bench.driver === 'simulator' ? [['Link', 'simulator']] : link),
    ...(timing
      ? [
          [`On time (${PUNCTUAL_MS} ms)`, `${percent(timing.punctual / timing.samples)} of samples`],
          ['Late plans', String(figures.latePlans)],
          ['Watchdog', watchdog ? 'yes' : 'none'],
        ]
      : []),
  ];
});
</script>

<template>
  <dl class="row wrap small health">
    <div v-for="[label, text] in facts" :key="label" class="row">
      <dt class="muted">{{ label }}</dt>
      <dd>{{ text }}</dd>
    </div>
  </dl>
</template>

<style scoped>
.health {
  flex: none;
  gap: 0 18px;
  margin-bottom: -4px;
}
.health div {
  gap: 5px;
}
.health div:first-child {
  min-width: 230px;
}
</style>
