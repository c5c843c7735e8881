<script setup lang="ts">
import { computed } from 'vue';
import { figure } from '../../shared/format.ts';
import { PUNCTUAL_MS } from '../../shared/tally.ts';
import type { LiveView } from '../../shared/views.ts';
import AppPanel from '../ui/AppPanel.vue';
import { chanceSafe, kindLabels, percent } from '../../shared/words.ts';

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
        ? kindLabels[section.kind] + (section.risk === undefined ? '' : `, ${chanceSafe(section.risk)} safe`)
        : '–',
    ],
    ['Violations expected', figure(figures.expectedViolations, 2).replace(/.*e-.*/, '0')],
    [
      'Violations seen',
      `${figures.seenViolations}${figures.otherViolations ? ` (+${figures.otherViolations} other)` : ''}`,
    ],
    ...(campaign.bench.driver === 'simulator' ? [['Link', 'simulator']] : link),
    ...(timing
      ? [
          [`Within ${PUNCTUAL_MS} ms`, `${percent(timing.punctual / timing.samples)} of samples`],
          ['Late plans', String(figures.latePlans)],
          ['Watchdog', watchdog ? 'yes' : 'none'],
        ]
      : []),
  ];
});
</script>

<template>
  <AppPanel title="Risk and link" scroll>
    <dl class="facts small">
      <div v-for="[label, text] in facts" :key="label">
        <dt>{{ label }}</dt>
        <dd>{{ text }}</dd>
      </div>
    </dl>
  </AppPanel>
</template>

<style scoped>
dl {
  display: block;
}
dl div {
  display: flex;
  justify-content: space-between;
  gap: 8px;
  padding: 1px 0;
}
</style>
