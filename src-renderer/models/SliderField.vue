<script setup lang="ts">
// A value of the model's, to drag or to type. What is typed counts once it is a number within the range.
// The slider is for the mouse: a keyboard has the field.
import { computed, ref } from 'vue';
import { exact } from '../../shared/wording/format.ts';
import AppField from '../ui/AppField.vue';
import NumberInput from '../ui/NumberInput.vue';

/** `most` may be typed, though the slider ends at `max`. Any number may if it is `unbounded`. */
const {
  min,
  max,
  most = undefined,
  unbounded,
} = defineProps<{
  label: string;
  unit?: string;
  min: number;
  max: number;
  most?: number;
  unbounded?: boolean;
  step: number;
}>();
const value = defineModel<number>({ required: true });

const rounded = (value: number) => Number(value.toPrecision(12));
const typed = ref<number | string | undefined>(rounded(value.value));

const error = computed(() => {
  const entry = typed.value;
  if (unbounded) return typeof entry === 'number' ? undefined : 'Not a number';
  const within = typeof entry === 'number' && entry >= rounded(min) && entry <= rounded(most ?? max);
  return within ? undefined : `From ${exact(min)} to ${exact(most ?? max)}`;
});

function enter(entry?: number | string): void {
  typed.value = entry;
  if (!error.value) value.value = entry as number;
}

/** The value may have been rounded to a whole sample. */
function settle(): void {
  if (!error.value) typed.value = rounded(value.value);
}
</script>

<template>
  <div class="slider">
    <input
      :value="value"
      type="range"
      :min="min"
      :max="max"
      :step="step"
      aria-hidden="true"
      tabindex="-1"
      @input="enter(rounded(($event.target as HTMLInputElement).valueAsNumber))"
    />
    <AppField v-slot="control" bare :label="label" :unit="unit" :error="error">
      <NumberInput v-bind="control" :model-value="typed" @update:model-value="enter" @focusout="settle" />
    </AppField>
  </div>
</template>

<style scoped>
.slider {
  display: grid;
  grid-template-columns: minmax(40px, 1fr) 104px;
  align-items: start;
  gap: 6px;
}
input[type='range'] {
  min-width: 0;
  height: 20px;
}
</style>
