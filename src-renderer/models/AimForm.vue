<script setup lang="ts">
// What is to be best, under which conditions, and which inputs are free, fixed or swept.
import { computed } from 'vue';
import { usualPoint } from '../../shared/api/description.ts';
import type { ModelView } from '../../shared/api/model-view.ts';
import { SWEEP_VALUES, type Aim, type Swept } from '../../shared/api/optimum.ts';
import { job } from '../app/state.ts';
import AppField from '../ui/AppField.vue';
import { levelOptions, type Entry } from '../ui/entries.ts';
import LinesInput from '../ui/LinesInput.vue';
import NumberInput from '../ui/NumberInput.vue';
import SelectInput from '../ui/SelectInput.vue';
import TextInput from '../ui/TextInput.vue';
import { kept, keyOf } from './kept.ts';

const DIRECTIONS = [
  ['maximise', 'Highest'],
  ['minimise', 'Lowest'],
] as const;
const ROLES = [
  ['free', 'Free'],
  ['fixed', 'Fixed'],
  ['swept', 'Swept'],
] as const;
const GIVEN_ROLES = [['fixed', 'Given'], ROLES[2]] as const;
const SPAN = { from: 'from', to: 'to', count: 'values' };

/** A longer name gets a line of its own. */
const SHORT_NAME = 12;

type Choice = Record<'value' | keyof typeof SPAN, Entry<number>> & { role: (typeof ROLES)[number][0] };

const { id, model, busy } = defineProps<{ id: string; model: ModelView; busy: boolean }>();
const emit = defineEmits<{ ask: [aim: Aim, over: Swept[]] }>();

const usual = usualPoint(model.inputs);
const form = kept(keyOf(id, model, 'aim'), {
  direction: 'maximise' as Aim['direction'],
  goal: model.outputs[0].name as string | undefined,
  conditions: [] as string[],
  choices: model.inputs.map(({ disturbance, levels, min, max }, i): Choice => ({
    role: disturbance ? 'fixed' : 'free',
    value: levels ? usual[i] : Number(usual[i].toPrecision(6)),
    from: min,
    to: max,
    count: SWEEP_VALUES.usual,
  })),
}).value;
const { choices } = form;

const errorOf = (entry: Entry<number>) => (typeof entry === 'number' ? undefined : 'Not a number');
const swept = computed(() => choices.flatMap(({ role }, i) => (role === 'swept' ? i : [])));
const entries = computed(() =>
  choices.flatMap(({ role, value, from, to, count }, i) =>
    role === 'fixed' ? [value] : role === 'swept' && !model.inputs[i].levels ? [from, to, count] : [],
  ),
);
const ready = computed(
  () => form.goal && !entries.value.some(errorOf) && !busy && !(swept.value.length > 0 && job.value),
);

function ask(): void {
  if (!ready.value) return;
  const fixed = choices.map(({ role, value }) => (role === 'fixed' ? Number(value) : null));
  const over = swept.value.map((input) => {
    const { from, to, count } = choices[input];
    return model.inputs[input].levels
      ? { input }
      : { input, from: Number(from), to: Number(to), count: Number(count) };
  });
  emit('ask', { direction: form.direction, goal: form.goal!, conditions: [...form.conditions], fixed }, over);
}
</script>

<template>
  <form class="stack compact" @submit.prevent="ask">
    <div class="pair">
      <AppField v-slot="control" label="Find the">
        <SelectInput v-bind="control" v-model="form.direction" :options="DIRECTIONS" />
      </AppField>
      <AppField v-slot="control" label="Channel or formula"
        ><TextInput v-bind="control" v-model="form.goal"
      /></AppField>
    </div>
    <AppField
      v-slot="control"
      label="Your conditions"
      hint="One a line, with <= or >=. The limits and the envelope always hold."
    >
      <LinesInput v-bind="control" v-model="form.conditions" />
    </AppField>
    <div v-for="(input, i) in model.inputs" :key="i" class="pair">
      <AppField v-slot="control" :label="input.name" :class="{ long: input.name.length > SHORT_NAME }">
        <SelectInput
          v-bind="control"
          v-model="choices[i].role"
          :options="input.disturbance ? GIVEN_ROLES : ROLES"
        />
      </AppField>
      <AppField
        v-if="choices[i].role === 'fixed'"
        v-slot="control"
        label="at"
        :name="`${input.name} at`"
        :unit="input.levels ? undefined : input.unit"
        :error="errorOf(choices[i].value)"
      >
        <SelectInput
          v-if="input.levels"
          v-bind="control"
          v-model="choices[i].value"
          :options="levelOptions(input)"
        />
        <NumberInput v-else v-bind="control" v-model="choices[i].value" />
      </AppField>
      <div v-else-if="choices[i].role === 'swept' && !input.levels" class="span">
        <AppField
          v-for="(label, key) in SPAN"
          :key="key"
          v-slot="control"
          :label="label"
          :name="`${input.name} ${label}`"
          :error="errorOf(choices[i][key])"
        >
          <NumberInput v-bind="control" v-model="choices[i][key]" />
        </AppField>
      </div>
    </div>
    <button class="primary" type="submit" :disabled="!ready" :aria-busy="busy">
      {{ swept.length > 0 ? 'Sweep' : 'Find the point' }}
    </button>
  </form>
</template>

<style scoped>
form {
  gap: 4px;
}
button {
  position: sticky;
  bottom: -8px;
}
.pair {
  display: grid;
  grid-template-columns: 84px minmax(0, 1fr);
  gap: 6px;
}
.long,
.long + * {
  grid-column: 1 / -1;
}
.span {
  display: grid;
  grid-template-columns: 3fr 3fr 2fr;
  gap: 4px;
}
</style>
