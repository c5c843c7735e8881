<script setup lang="ts">
import { computed } from 'vue';
import { figure } from '../../shared/wording/format.ts';
import {
  boxOutline,
  fiveNumbers,
  measures,
  measureTitle,
  valuesOf,
  type Measure,
  type Study,
  type Trial,
} from '../../shared/settings/study.ts';
import ChartPanel from '../charts/ChartPanel.vue';
import type { Series } from '../charts/series.ts';
import XyChart from '../charts/XyChart.vue';
import AppPanel from '../ui/AppPanel.vue';

const { study, trials, variants } = defineProps<{ study: Study; trials: Trial[]; variants: number[] }>();

/** With more variants than this, their names would overlap on an axis, so it shows their numbers in the table. */
const MOST_NAMED = 3;
const numbered = computed(() => variants.length > MOST_NAMED);

const x = computed(() => ({
  title: numbered.value ? 'Variant' : '',
  min: -0.5,
  max: variants.length - 0.5,
  marks: variants.map((_, at) => at),
  format: (at: number) =>
    numbered.value ? String(at + 1) : (study.variants[variants[at]]?.label.replaceAll(' ', '\n') ?? ''),
}));

const plots = computed(() =>
  (Object.keys(measures) as Measure[]).map((measure) => {
    const values = variants.map((variant) => valuesOf(trials, variant, measure));
    const series: Series[] = [
      {
        label: 'One seed',
        points: values.flatMap((list, at) => list.map((y) => ({ x: at, y }))),
        tone: 'model',
        width: 0,
        marker: 'circle',
      },
      { points: values.flatMap((list, at) => boxOutline(at, list)), tone: 'ink' },
    ];
    const medians = values.map((list) => figure(fiveNumbers(list)?.[2] ?? NaN, 3));
    return { measure, series, medians, title: measureTitle(study, measure, study.variants[variants[0]]) };
  }),
);
</script>

<template>
  <div class="board fill">
    <ChartPanel v-for="{ measure, title, series } in plots" :key="measure" :title="title">
      <XyChart :series="series" :x="x" :y="{ title, min: measure === 'coverage' ? undefined : 0 }" />
    </ChartPanel>
    <AppPanel title="Medians" flush scroll class="table">
      <table>
        <thead>
          <tr>
            <th>Variant</th>
            <th class="number">Seeds done</th>
            <th v-for="{ title } in plots" :key="title" class="number">{{ title }}</th>
          </tr>
        </thead>
        <tbody>
          <tr v-for="(variant, at) in variants" :key="variant">
            <th scope="row">{{ numbered ? `${at + 1}.` : '' }} {{ study.variants[variant].label }}</th>
            <td class="number">
              {{ trials.filter((trial) => trial.variant === variant).length }} of {{ study.seeds }}
            </td>
            <td v-for="{ title, medians } in plots" :key="title" class="number">{{ medians[at] }}</td>
          </tr>
        </tbody>
      </table>
    </AppPanel>
  </div>
</template>

<style scoped>
.board {
  display: grid;
  grid-template: minmax(0, 3fr) minmax(0, 2fr) / repeat(3, minmax(0, 1fr));
  gap: 6px;
}
.table {
  grid-column: 1 / -1;
}
th {
  overflow-wrap: anywhere;
}
thead th {
  white-space: normal;
}
</style>
