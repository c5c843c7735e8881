<script setup lang="ts">
import { computed, ref, watch } from 'vue';
import ChartPanel from '../../charts/ChartPanel.vue';
import { usualAxes } from '../../charts/forbidden.ts';
import { regionPicture, type Extent } from '../../charts/region-picture.ts';
import XyChart from '../../charts/XyChart.vue';
import AppField from '../../ui/AppField.vue';
import SelectInput from '../../ui/SelectInput.vue';
import { neutral } from '../draft/defaults.ts';
import { drawableIn, inputOptions } from '../draft/drawable.ts';
import { forEstimating } from '../draft/parts.ts';
import { draft, settings } from '../store.ts';

const options = computed(() => inputOptions(draft.value));
const region = computed(() => drawableIn(draft.value));
const axes = ref<number[]>([]);
watch(
  () => `${options.value.length} ${usualAxes(region.value).join()}`,
  () => (axes.value = usualAxes(region.value)),
  { immediate: true },
);

/** Choosing the input of the other axis swaps the two. */
function choose(axis: number, input = 0): void {
  axes.value =
    axes.value.includes(input) && axes.value[axis] !== input
      ? axes.value.toReversed()
      : axes.value.with(axis, input);
}

/** A lone input is drawn over the campaign's sections, the first of which keep to the start region. */
function sectionsExtent(): Extent {
  const { initialSections, sections } = forEstimating(settings.value) ?? neutral;
  return {
    name: 'Section',
    min: 0,
    max: initialSections + sections,
    start: { min: 0, max: initialSections },
    safe: 0,
  };
}

const picture = computed(() => {
  const { inputs, envelope } = region.value;
  return inputs.length > 1
    ? regionPicture(region.value, axes.value[0], axes.value[1])
    : regionPicture({ inputs: [...inputs, sectionsExtent()], envelope }, 1, 0);
});
</script>

<template>
  <ChartPanel
    :title="draft.envelope.length > 0 ? 'Start region and envelope' : 'Start region'"
    class="region"
    :class="{ tall: draft.envelope.length > 0 }"
  >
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
      <template v-if="draft.envelope.length > 0 && options.length > 2"
        >The envelope is drawn with the other inputs at the safe point.</template
      >
    </p>
  </ChartPanel>
</template>

<style scoped>
.region {
  flex: none;
  height: 350px;
}
.tall {
  height: 396px;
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
