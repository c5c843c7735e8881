<script setup lang="ts">
// Outside the canvas, so that it can wrap, and a long name can be cut short and still be read in full.
import { computed } from 'vue';
import type { Series } from './series.ts';

const { series } = defineProps<{ series: Series[] }>();

const LINE = 'M0 5H14';
const MARKS = {
  circle: 'M4 5a3 3 0 1 0 6 0a3 3 0 1 0-6 0',
  crossRot: 'M3 1l8 8m0-8l-8 8',
  triangle: 'M7 1l4.5 8h-9z',
  rect: 'M2 0h10v10H2z',
};

const entries = computed(() =>
  series.flatMap(({ label, tone, dash = [], width = 1.25, marker, band, points }) => {
    if (!label) return [];
    const mark = band ? 'rect' : marker;
    const colour = `var(--${tone})`;
    const isArea = band || (mark === 'rect' && points.length === 0);
    const style =
      mark && mark !== 'crossRot'
        ? { fill: colour, opacity: isArea ? 0.3 : 0.8 }
        : { fill: 'none', stroke: colour, strokeWidth: Math.max(width, 1.5), strokeDasharray: dash.join() };
    return { label, path: mark ? MARKS[mark] : LINE, style };
  }),
);
</script>

<template>
  <p class="legend muted" :class="{ many: entries.length > 3 }">
    <span v-for="({ label, path, style }, i) in entries" :key="i" class="key" :title="label">
      <svg width="14" height="10" aria-hidden="true"><path :d="path" :style="style" data-key /></svg>
      <span class="clip" data-caption>{{ label }}</span>
    </span>
  </p>
</template>

<style scoped>
.legend {
  display: flex;
  flex: none;
  flex-wrap: wrap;
  justify-content: end;
  gap: 0 10px;
  padding: 1px 10px;
  font-size: 11px;
  line-height: 14px;
}
.key {
  display: flex;
  align-items: center;
  gap: 4px;
  max-width: 100%;
}
.many .key {
  max-width: max(150px, 50% - 5px);
}
svg {
  flex: none;
}
</style>
