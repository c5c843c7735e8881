<script setup lang="ts">
// Makes a condition of the envelope from a spreadsheet's cells.
import { computed, ref, watch } from 'vue';
import { messageOf } from '../../../shared/basics/errors.ts';
import { parseCondition } from '../../../shared/rig/formula.ts';
import { counted, exact } from '../../../shared/wording/format.ts';
import { regionPicture } from '../../charts/region-picture.ts';
import XyChart from '../../charts/XyChart.vue';
import AppDialog from '../../ui/AppDialog.vue';
import AppField from '../../ui/AppField.vue';
import AppNotice from '../../ui/AppNotice.vue';
import SelectInput from '../../ui/SelectInput.vue';
import { drawableIn, inputOptions } from '../draft/drawable.ts';
import { draft } from '../store.ts';
import { conditionOf, readCurve, type Curve, type DecimalSign } from './pasted-curve.ts';

const emit = defineEmits<{ close: []; add: [condition: string] }>();

const SIGNS = [
  [undefined, 'Find it'],
  ['.', 'Point'],
  [',', 'Comma'],
] as const;
const BOUNDS = [
  ['<=', 'below the curve'],
  ['>=', 'above the curve'],
] as const;

const options = inputOptions(draft.value);
const names = draft.value.inputs.map(({ name = '' }) => name);
const text = ref('');
const decimal = ref<DecimalSign>();
const bound = ref<'<=' | '>='>('<=');
const axes = ref([0, 1]);

const read = computed((): { curve?: Curve; condition?: string; problem?: string } => {
  if (text.value.trim() === '') return {};
  try {
    const curve = readCurve(text.value, decimal.value);
    const [x, y] = axes.value.map((i) => names[i]);
    if (!x || !y || x === y) return { curve, problem: 'Choose two inputs that have names of their own.' };
    return { curve, condition: parseCondition(conditionOf(curve, x, y, bound.value), names).text };
  } catch (error) {
    return { problem: messageOf(error).replace(/^is /, 'The curve is ') };
  }
});

watch(
  () => read.value.curve?.headers.join('\n').toLowerCase(),
  (headers = '') => {
    const named = headers
      .split('\n')
      .map((one) => names.findIndex((name) => name && one.includes(name.toLowerCase())));
    if (new Set(named).size === 2 && !named.includes(-1)) axes.value = named;
  },
);

const picture = computed(() => {
  const { curve, condition } = read.value;
  if (!curve || !condition) return undefined;
  const rig = drawableIn({ ...draft.value, envelope: [...draft.value.envelope, condition] });
  const drawn = regionPicture(rig, axes.value[0], axes.value[1]);
  const points = curve.xs.map((x, n) => ({ x, y: curve.ys[n] }));
  drawn?.series.push({ label: 'Pasted', points, tone: 'model', marker: 'rect' });
  return drawn;
});

/** A curve in other units, or of the other input, mostly shows itself here. */
const shortfall = computed(() => {
  const { xs = [] } = read.value.curve ?? {};
  const { name, unit, min, max } = draft.value.inputs[axes.value[0]];
  const [first, last] = [xs[0], xs[xs.length - 1]];
  if (!(first > Number(min) || last < Number(max))) return undefined;
  return `The curve runs from ${first} to ${exact(last, unit)}, and ${name} from ${min} to ${max}. Beyond its ends it is taken to be level.`;
});
</script>

<template>
  <AppDialog title="Paste a curve" :width="860" @close="emit('close')">
    <div class="halves">
      <div class="stack compact">
        <AppField
          v-slot="control"
          label="Cells from a spreadsheet"
          hint="Two columns or two rows, in the inputs’ units. Headers may come along."
        >
          <textarea v-bind="control" v-model="text" rows="9" wrap="off" spellcheck="false" />
        </AppField>
        <div class="choices">
          <AppField
            v-for="(label, n) in ['The first is', 'The second is']"
            :key="label"
            v-slot="control"
            :label="label"
          >
            <SelectInput v-bind="control" v-model="axes[n]" :options="options" />
          </AppField>
          <AppField v-slot="control" label="Decimal sign">
            <SelectInput v-bind="control" v-model="decimal" :options="SIGNS" />
          </AppField>
          <AppField v-slot="control" label="The second stays">
            <SelectInput v-bind="control" v-model="bound" :options="BOUNDS" />
          </AppField>
        </div>
      </div>
      <XyChart v-if="picture" v-bind="picture" />
      <p v-else class="empty small">
        The curve is drawn here, once both inputs have a range, a safe point and a start region.
      </p>
    </div>
    <AppNotice v-if="read.problem" level="alarm">{{ read.problem }}</AppNotice>
    <AppNotice v-else-if="shortfall" level="warning">{{ shortfall }}</AppNotice>
    <template #actions>
      <button
        class="primary"
        :disabled="!read.condition"
        :title="read.condition ? undefined : (read.problem ?? 'Paste the cells first')"
        @click="emit('add', read.condition!)"
      >
        Add {{ read.curve ? counted(read.curve.xs.length, 'point') : 'it' }} to the envelope
      </button>
    </template>
  </AppDialog>
</template>

<style scoped>
.halves {
  display: grid;
  grid-template-columns: 320px minmax(0, 1fr);
  gap: 12px;
}
.choices {
  display: grid;
  grid-template-columns: repeat(2, minmax(0, 1fr));
  gap: 6px 8px;
}
textarea {
  resize: none;
}
</style>
