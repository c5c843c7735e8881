<script setup lang="ts">
// Numbers that choose what a chart shows. They are no sliders, which would look as if they moved the rig.
import { computed, reactive } from 'vue';
import { exact } from '../../shared/wording/format.ts';
import { levelOptions } from './entries.ts';
import AppField from './AppField.vue';
import NumberInput from './NumberInput.vue';
import SelectInput from './SelectInput.vue';

/** A field that is undefined is left out. */
const { fields } = defineProps<{
  fields: (
    | { name: string; unit?: string; min?: number; max?: number; levels?: number[]; disturbance?: boolean }
    | undefined
  )[];
}>();
const values = defineModel<number[]>({ required: true });

const longest = computed(() => Math.max(...fields.map((field) => field?.name.length ?? 0)));

/** What is typed counts once it is a number within the range. */
const typed = reactive<(number | string | undefined)[]>(
  values.value.map((value) => Number(value.toPrecision(8))),
);

function errorOf(i: number): string | undefined {
  const [value, { min = -Infinity, max = Infinity, disturbance }] = [typed[i], fields[i]!];
  // A disturbance's range is only what to expect.
  if (disturbance) return typeof value === 'number' ? undefined : 'Not a number';
  if (typeof value === 'number' && value >= min && value <= max) return undefined;
  return `From ${exact(min)} to ${exact(max)}`;
}

function enter(i: number, value?: number | string): void {
  typed[i] = value;
  if (!errorOf(i)) values.value = values.value.with(i, value as number);
}
</script>

<template>
  <div class="point compact" :style="{ '--name': `${longest}ch` }">
    <template v-for="(field, i) in fields" :key="i">
      <AppField
        v-if="field"
        v-slot="control"
        :label="field.disturbance ? `${field.name} (given)` : field.name"
        :title="field.name"
        :unit="field.levels ? undefined : field.unit"
        :error="errorOf(i)"
      >
        <SelectInput
          v-if="field.levels"
          v-bind="control"
          :model-value="values[i]"
          :options="levelOptions(field)"
          @update:model-value="enter(i, $event)"
        />
        <NumberInput v-else v-bind="control" :model-value="typed[i]" @update:model-value="enter(i, $event)" />
      </AppField>
    </template>
  </div>
</template>

<style scoped>
.point {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(min(100%, max(104px, 0.85 * var(--name))), 1fr));
  gap: 2px 8px;
}
</style>
