<script setup lang="ts">
import { computed, ref, watch } from 'vue';
import ChartPanel from '../charts/ChartPanel.vue';
import XyChart from '../charts/XyChart.vue';
import AppField from '../ui/AppField.vue';
import SelectInput from '../ui/SelectInput.vue';
import { axisTitle } from '../../shared/wording/words.ts';
import { forEstimating } from './checking.ts';
import { neutral } from './defaults.ts';
import { channelTitle } from './fields.ts';
import { startPicture, type Extent } from './start-picture.ts';
import { draft, settings } from './store.ts';

const options = computed(() =>
  draft.value.inputs.map((input, i) => [i, channelTitle(input, 'inputs', i)] as const),
);
const axes = ref([0, 1]);
watch(
  () => options.value.length,
  () => (axes.value = [0, 1]),
);

/** Choosing the input of the other axis swaps the two. */
function choose(axis: number, input = 0): void {
  axes.value =
    axes.value.includes(input) && axes.value[axis] !== input
      ? axes.value.toReversed()
      : axes.value.with(axis, input);
}

function extentOf(i: number): Extent | undefined {
  const { min, max, safe, start, unit } = draft.value.inputs[i];
  const numbers = { min, max, safe, from: start?.min, to: start?.max };
  if (!Object.values(numbers).every(Number.isFinite) || Number(min) >= Number(max)) return undefined;
  return { ...numbers, title: axisTitle({ name: options.value[i][1], unit }) } as Extent;
}

/** A lone input is drawn over the campaign's sections, the first of which keep to the start region. */
function sectionsExtent(): Extent {
  const { initialSections, sections } = forEstimating(settings.value) ?? neutral;
  return { title: 'Section', min: 0, max: initialSections + sections, from: 0, to: initialSections, safe: 0 };
}

const picture = computed(() => {
  const [x, y] = options.value.length > 1 ? axes.value.map(extentOf) : [sectionsExtent(), extentOf(0)];
  return x && y && startPicture(x, y);
});
</script>

<template>
  <ChartPanel title="Start region" class="region">
    <div v-if="options.length > 1" class="row compact inset">
      <AppField
        v-for="(label, axis) in ['Horizontal axis', 'Vertical axis']"
        :key="label"
        v-slot="control"
        :label="label"
        class="fill"
      >
        <SelectInput
          v-bind="control"
          :model-value="axes[axis]"
          :options="options"
          @update:model-value="choose(axis, $event)"
        />
      </AppField>
    </div>
    <XyChart v-if="picture" v-bind="picture" />
    <p v-else class="empty fill small">
      Give the inputs their range, safe point and start region to see them here.
    </p>
    <p class="muted inset promise">
      You vouch that every ramp within the start region, at up to the start step, keeps all outputs within
      their limits. No model checks it.
    </p>
  </ChartPanel>
</template>

<style scoped>
.region {
  flex: none;
  height: 350px;
}
.region :deep(h2) {
  color: var(--ink);
}
.inset {
  padding: 0 10px 6px;
}
.promise {
  padding-top: 4px;
  font-size: 11px;
}
</style>
