<script lang="ts">
import { Chart, type ChartArea, type Scale } from 'chart.js';
import { computed, inject, onMounted, onUnmounted, shallowRef, useTemplateRef, watch } from 'vue';
import type { Gappy } from '../../shared/api/views.ts';
import { dark, live, running } from '../app/state.ts';
import { datasetsOf, optionsOf, withKeys, type Description } from './config.ts';
import { redrawer } from './redrawing.ts';
import type { Axis, Rule, Series, Zone } from './series.ts';

const redrawSoon = redrawer(() => running.value && live.value?.clock === 'real');
</script>

<script setup lang="ts">
const props = withDefaults(
  defineProps<{
    series: Series[];
    x: Axis;
    y: Axis;
    rules?: Rule[];
    zones?: Zone[];
    /** What it shows, where the y axis has no title to say so. */
    name?: string;
    /** By default there is a legend if more than one series has a label. */
    legend?: boolean;
    /** Draws within the axes, beneath the series. */
    underlay?: (chart: Chart) => void;
    onZoom?: (from: number, to: number) => void;
    /** Marks a value of x. It is a function, and the mark lies over the canvas, so that moving it redraws nothing. */
    cursor?: () => number;
  }>(),
  {
    rules: () => [],
    zones: () => [],
    name: undefined,
    legend: undefined,
    underlay: undefined,
    onZoom: undefined,
    cursor: undefined,
  },
);

const canvas = useTemplateRef('canvas');
const panelTitle = inject<() => string>('chartTitle', () => 'Chart');
const description = computed((): Description => {
  const series = withKeys(props);
  return { ...props, series, legend: props.legend ?? series.filter(({ label }) => label).length > 1 };
});
let chart: Chart<'line', Gappy[]> | undefined;

const layout = shallowRef<{ area: ChartArea; scale: Scale }>();
const cursorStyle = computed(() => {
  if (!props.cursor || !layout.value) return undefined;
  const { area, scale } = layout.value;
  const value = props.cursor();
  if (value < scale.min || value > scale.max) return undefined;
  return { left: `${scale.getPixelForValue(value)}px`, top: `${area.top}px`, height: `${area.height}px` };
});

onMounted(() => {
  chart = new Chart(canvas.value!, {
    type: 'line',
    data: { datasets: datasetsOf(description.value) },
    options: optionsOf(description.value),
    plugins: [
      {
        id: 'layers',
        beforeDatasetsDraw: (drawn) => props.underlay?.(drawn as Chart),
        afterUpdate: ({ chartArea, scales }) => void (layout.value = { area: chartArea, scale: scales.x }),
      },
    ],
  });
});

function redraw(): void {
  if (!chart) return;
  // Chart.js keeps its drawing state by dataset, so the objects are reused.
  const before = chart.data.datasets;
  chart.data.datasets = datasetsOf(description.value).map((dataset, i) =>
    Object.assign(before[i] ?? {}, dataset),
  );
  chart.options = optionsOf(description.value);
  chart.update();
}
watch(description, () => redrawSoon(redraw));
// At once, since a trace in the other theme's colour cannot be seen.
watch(dark, redraw);

onUnmounted(() => {
  chart?.destroy();
  chart = undefined;
});
</script>

<template>
  <div class="chart fill">
    <div class="frame">
      <canvas
        ref="canvas"
        role="img"
        :aria-label="`${panelTitle()}: ${name ?? y.title} against ${x.title || 'time'}`"
      />
      <div v-if="cursorStyle" class="cursor" :style="cursorStyle" />
    </div>
  </div>
</template>

<style scoped>
.chart {
  position: relative;
}
.frame {
  position: absolute;
  inset: 0;
  overflow: hidden;
}
.cursor {
  position: absolute;
  width: 2px;
  margin-left: -1px;
  background: var(--model);
  box-shadow: 0 0 0 1px var(--panel);
  pointer-events: none;
}
</style>
