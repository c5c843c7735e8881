<script setup lang="ts">
// Traces over one time axis. The pointer, or the arrow keys, read all of them off at the same time.
import { computed, ref } from 'vue';
import { figure } from '../../shared/wording/format.ts';
import type { Gappy } from '../../shared/api/views.ts';
import { NO_VALUE } from '../../shared/wording/words.ts';
import ChartLegend from './ChartLegend.vue';
import { PADDING, withKeys } from './config.ts';
import type { Lane } from './lanes.ts';
import { nearest } from './read-off.ts';
import type { Rule, Zone } from './series.ts';
import XyChart from './XyChart.vue';

/** In pixels: the column of names, and the y axes at their narrowest. */
const [NAMES, AXIS] = [148, 44];
/** More lanes than this are too low for ticks. */
const MOST_WITH_TICKS = 6;
const KEY_STEP = 0.01;

const {
  lanes,
  time,
  rules = [],
  zones = undefined,
  cursor = undefined,
  onZoom = undefined,
  outdated = false,
} = defineProps<{
  lanes: Lane[];
  time: { min: number; max: number };
  rules?: Rule[];
  zones?: Zone[];
  cursor?: () => number;
  onZoom?: (from: number, to: number) => void;
  /** The traces' last values are not the present ones, and are read off only under the pointer. */
  outdated?: boolean;
}>();

/** As wide as the widest ticks have been, so that the traces line up and do not jump. */
const axis = ref(AXIS);
const onFit = (width: number) => (axis.value = Math.max(axis.value, Math.ceil(width)));
const inset = computed(() => NAMES + axis.value + PADDING.left);

// Apart from the readings, so that moving the pointer redraws no chart.
const charts = computed(() =>
  lanes.map((lane, i) => {
    const last = i === lanes.length - 1;
    return {
      name: lane.name,
      series: lane.series,
      legend: false,
      x: { ...time, title: '', bare: !last },
      y: {
        ...lane.y,
        title: '',
        width: axis.value,
        onFit,
        bare: !lane.main && lanes.length > MOST_WITH_TICKS,
      },
      rules: [...lane.rules, ...rules],
      zones,
      cursor,
      onZoom,
    };
  }),
);

/** Of the axis, so that the mark stays under the pointer while the traces scroll. */
const share = ref<number>();

/** The sample that is pointed at. */
const pointed = computed(() =>
  share.value === undefined
    ? undefined
    : nearest(lanes[0].values, time.min + share.value * (time.max - time.min))?.x,
);
const readings = computed(() => {
  const at = pointed.value ?? cursor?.() ?? Infinity;
  const valueOf = (values: Gappy[]) => (outdated && at === Infinity ? undefined : nearest(values, at)?.y);
  return lanes.map(({ values, text }) => {
    const value = valueOf(values);
    return value === null ? NO_VALUE : text(value ?? NaN);
  });
});
const mark = computed(() => {
  if (pointed.value === undefined) return undefined;
  const along = Math.max(0, Math.min(1, (pointed.value - time.min) / (time.max - time.min)));
  return { left: `calc(${inset.value}px + ${along} * (100% - ${inset.value + PADDING.right}px))` };
});

function point({ currentTarget, clientX }: PointerEvent): void {
  const { left, width } = (currentTarget as HTMLElement).getBoundingClientRect();
  const along = (clientX - left - inset.value) / (width - inset.value - PADDING.right);
  share.value = along >= 0 && along <= 1 ? along : undefined;
}

const nudge = (steps: number) =>
  (share.value = Math.max(0, Math.min(1, (share.value ?? 0.5) + steps * KEY_STEP)));
</script>

<template>
  <div
    class="traces fill"
    tabindex="0"
    role="group"
    aria-label="Traces; the left and right arrows read values off"
    :style="{ '--names': `${NAMES}px`, '--axis': `${axis}px` }"
    @pointermove="point"
    @pointerleave="share = undefined"
    @blur="share = undefined"
    @keydown.left.prevent="nudge(-1)"
    @keydown.right.prevent="nudge(1)"
  >
    <template v-for="(lane, i) in lanes" :key="lane.name">
      <ChartLegend v-if="lane.main" class="keys" :series="withKeys({ ...charts[i], zones: zones ?? [] })" />
      <div
        class="lane"
        :class="{
          main: lane.main,
          parted: lane.parted,
          last: i === lanes.length - 1,
          bare: charts[i].y.bare,
        }"
      >
        <p class="name small">
          <span class="clip muted" :title="lane.name" data-caption>{{ lane.name }}</span>
          <output class="number" aria-live="off" :aria-label="lane.name" data-caption>{{
            readings[i]
          }}</output>
        </p>
        <XyChart v-bind="charts[i]" /></div
    ></template>
    <i v-if="mark" class="mark" :style="mark" />
    <p class="when small" :class="{ muted: !mark }" data-caption>
      {{ mark ? `at ${figure(pointed!, 9)} s` : 'time [s]' }}
    </p>
  </div>
</template>

<style scoped>
.traces {
  position: relative;
  display: flex;
  flex-direction: column;
  overflow: hidden auto;
  outline-offset: -2px;
}
.lane {
  display: flex;
  flex: 1 1 0;
  min-height: 18px;
  border-top: 1px solid var(--grid);
}
.keys {
  border-top: 1px solid var(--grid);
}
.main {
  flex: 2 1 64px;
  min-height: 64px;
  border-top: 0;
}
.parted {
  border-color: var(--edge);
}
.last {
  flex-basis: 20px;
  min-height: 44px;
}
.name {
  display: flex;
  flex: none;
  align-items: center;
  justify-content: space-between;
  gap: 6px;
  width: var(--names);
  padding-left: 10px;
}
/* A long name and a long reading get a line each. */
.lane:not(.bare, .main) .name {
  flex-wrap: wrap;
  align-content: center;
  row-gap: 0;
  line-height: 1.15;
}
/* Without ticks, their room goes to the name. */
.bare .name {
  z-index: 1;
  width: calc(var(--names) + var(--axis) - 4px);
  margin-right: calc(4px - var(--axis));
}
.last .name {
  padding-bottom: 20px;
}
.main .name {
  flex-direction: column;
  align-items: stretch;
  justify-content: center;
  gap: 0;
  font-size: 13px;
  font-weight: 600;
}
.mark {
  position: absolute;
  top: 0;
  bottom: 20px;
  width: 1px;
  background: var(--ink);
  pointer-events: none;
}
.when {
  position: absolute;
  right: calc(100% - var(--names) - var(--axis) + 4px);
  bottom: 1px;
}
</style>
