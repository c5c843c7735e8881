<script lang="ts">
import { Chart, type ChartArea, type Scale } from 'chart.js';
import { computed, inject, onMounted, onUnmounted, shallowRef, useTemplateRef, watch } from 'vue';
import type { Gappy, XY } from '../../shared/api/views.ts';
import { dark, live, running } from '../app/state.ts';
import ChartLegend from './ChartLegend.vue';
import ChartReadout from './ChartReadout.vue';
import { datasetsOf, optionsOf, withKeys, type Description } from './config.ts';
import { readOff, type MapReader } from './read-off.ts';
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
    /** What the underlay says under the pointer. */
    readMap?: MapReader;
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
    readMap: undefined,
    onZoom: undefined,
    cursor: undefined,
  },
);

const canvas = useTemplateRef('canvas');
const panelTitle = inject<() => string>('chartTitle', () => 'Chart');
const description = computed((): Description => ({ ...props }));
const keys = computed(() => withKeys(props).filter(({ label }) => label));
let chart: Chart<'line', Gappy[]> | undefined;

const layout = shallowRef<{ area: ChartArea; x: Scale; y: Scale }>();

function markAt(value?: number) {
  if (value === undefined || !layout.value) return undefined;
  const { area, x } = layout.value;
  if (value < x.min || value > x.max) return undefined;
  return { left: `${x.getPixelForValue(value)}px`, top: `${area.top}px`, height: `${area.height}px` };
}
const cursorStyle = computed(() => markAt(props.cursor?.()));

/** In pixels. */
const pointer = shallowRef<XY>();
const readout = computed(() => {
  // Charts that are lined up show their values together.
  if (!pointer.value || !layout.value || props.y.width !== undefined) return undefined;
  const [{ x, y }, { area, ...scales }] = [pointer.value, layout.value];
  if (x < area.left || x > area.right || y < area.top || y > area.bottom) return undefined;
  const read = readOff(props, scales, { x: scales.x.getValueForPixel(x)!, y: scales.y.getValueForPixel(y)! });
  const corner = { left: x > area.left + area.width / 2, top: y > area.top + area.height / 2 };
  return { mark: markAt(read.x), box: { facts: read.facts, ...corner } };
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
        afterUpdate: ({ chartArea, scales }) =>
          void (layout.value = { area: chartArea, x: scales.x, y: scales.y }),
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
    <ChartLegend v-if="legend ?? keys.length > 1" :series="keys" />
    <div class="plot fill">
      <div class="frame">
        <canvas
          ref="canvas"
          role="img"
          :aria-label="`${panelTitle()}: ${name ?? y.title} against ${x.title || 'time'}`"
          @pointermove="pointer = { x: $event.offsetX, y: $event.offsetY }"
          @pointerleave="pointer = undefined"
        />
        <div v-if="cursorStyle" class="cursor" :style="cursorStyle" />
        <div v-if="readout?.mark" class="cursor pointed" :style="readout.mark" />
      </div>
      <ChartReadout v-if="readout" v-bind="readout.box" />
    </div>
  </div>
</template>

<style scoped>
.chart {
  display: flex;
  flex-direction: column;
}
.plot {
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
.pointed {
  width: 1px;
  margin: 0;
  background: var(--muted);
  box-shadow: none;
}
</style>
