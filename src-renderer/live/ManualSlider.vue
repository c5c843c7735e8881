<script setup lang="ts">
// One input in manual mode. A typed value counts only once it is entered: "50" begins with "5".
import { Minus, Plus } from '@lucide/vue';
import { computed, ref } from 'vue';
import type { Input } from '../../shared/settings/campaign.ts';
import { manualPace } from '../../shared/api/commissioning.ts';
import { quantity } from '../../shared/wording/format.ts';
import { inputText } from '../../shared/wording/readings.ts';
import { readNumber } from '../ui/entries.ts';

const {
  input,
  target,
  now = undefined,
} = defineProps<{ input: Input; target: number; now?: number; disabled: boolean }>();
const emit = defineEmits<{ steer: [value: number] }>();

const pace = computed(() => manualPace(input));
/** One press is one sample's step, but no more than a hundredth of the range. */
const nudge = computed(() => Math.min(pace.value, (input.max - input.min) / 100));
const steer = (value: number) => emit('steer', Number(value.toPrecision(12)));

/** While the slider is held, it shows the hand and not the bench's answer. */
const dragged = ref<number>();
const drag = ({ target }: Event) => steer((dragged.value = (target as HTMLInputElement).valueAsNumber));

const typed = ref('');
const entry = computed(() => {
  const value = readNumber(typed.value);
  return typeof value === 'number' && value >= input.min && value <= input.max ? value : undefined;
});

function enter(): void {
  if (entry.value === undefined) return;
  steer(entry.value);
  typed.value = '';
}
</script>

<template>
  <fieldset class="stack" :disabled="disabled" :aria-label="input.name">
    <div class="row">
      <strong class="clip">{{ input.name }}</strong>
      <span class="number push">{{ inputText(now ?? NaN, input) }}</span>
      <input
        v-model="typed"
        class="number entry"
        inputmode="decimal"
        :aria-label="`${input.name}, go to`"
        :aria-invalid="typed !== '' && entry === undefined"
        :placeholder="`go to ${inputText(target, { min: input.min, max: input.max })}`"
        @keydown.enter="enter"
      />
    </div>
    <div class="row">
      <button :aria-label="`Lower ${input.name}`" @click="steer(target - nudge)"><Minus /></button>
      <input
        class="fill"
        type="range"
        step="any"
        :min="input.min"
        :max="input.max"
        :value="dragged ?? target"
        :aria-label="`${input.name}, target`"
        @input="drag"
        @change="dragged = undefined"
        @blur="dragged = undefined"
      />
      <button :aria-label="`Raise ${input.name}`" @click="steer(target + nudge)"><Plus /></button>
    </div>
    <p class="muted small">At most {{ quantity(pace, input.unit) }} a sample. <slot /></p>
  </fieldset>
</template>

<style scoped>
.entry {
  width: 110px;
}
</style>
