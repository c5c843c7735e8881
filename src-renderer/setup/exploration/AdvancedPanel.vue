<script setup lang="ts">
import { computed, ref } from 'vue';
import { DEFAULT_DRAWS, DEFAULT_POINT_BUDGET } from '../../../shared/settings/advanced.ts';
import { methodOf } from '../../../shared/settings/methods.ts';
import { channelLabel } from '../../../shared/settings/roles.ts';
import FieldGrid from '../form/FieldGrid.vue';
import { channelTitle, fieldsUnder, type Field, type Row } from '../form/fields.ts';
import FieldTable from '../form/FieldTable.vue';
import FormPanel from '../form/FormPanel.vue';
import { draft } from '../store.ts';

const inUse = computed(
  () =>
    draft.value.advanced !== undefined ||
    draft.value.outputs.some(({ model, safety, lambda }) => model ?? safety ?? lambda !== undefined),
);
const opened = ref(inUse.value);

const field = fieldsUnder(['advanced'], '');
const choice = (key: string, label: string, usual: string, options: Field['options']) =>
  field(key, label, { options: [[undefined, usual], ...(options ?? [])] });

const fields = [
  choice('criterion', 'Criterion', "The method's own", [
    ['varianceReduction', 'Variance reduction'],
    ['determinant', 'Determinant'],
    ['trace', 'Trace'],
    ['eigenvalue', 'Largest eigenvalue'],
    ['fisher', 'Fisher information'],
  ]),
  choice('shape', 'Section shape', 'Default (ramp)', [
    ['ramp', 'Ramp'],
    ['spline', 'Spline'],
  ]),
  choice('safetyEstimate', 'Safety estimate', 'Default (integral)', [
    ['integral', 'Integral'],
    ['monteCarlo', 'Monte Carlo'],
  ]),
  field('monteCarloDraws', 'Monte Carlo draws', { placeholder: String(DEFAULT_DRAWS) }),
  choice('kernel', 'Kernel', "The method's own", [
    ['matern52', 'Matérn 5/2'],
    ['squaredExponential', 'Squared exponential'],
  ]),
  field('retrainEvery', 'Retrain every', { unit: 'sections', placeholder: 'auto' }),
  choice('trainOnInitial', 'Initial data in training', 'Default (used)', [
    [true, 'Used'],
    [false, 'Left out'],
  ]),
  field('pointBudget', 'Point budget', { unit: 'samples', placeholder: String(DEFAULT_POINT_BUDGET) }),
  choice('unconstrained', 'Safety constraint', 'Default (on)', [
    [false, 'On'],
    [true, 'Off (simulators only)'],
  ]),
];

const QUANTITIES = { lengthScale: 'length scale', signal: 'signal', noise: 'noise' };
const columns = [
  { title: 'Process', width: 250 },
  { title: 'Fixed' },
  { title: 'At least' },
  { title: 'At most' },
];

const rows = computed(() =>
  draft.value.outputs.flatMap((output, j): Row[] => {
    const [own, title] = [
      fieldsUnder(['outputs', j], channelLabel('outputs', j)),
      channelTitle(output, 'outputs', j),
    ];
    const indicator = methodOf(draft.value).safetyFrom === 'indicator';
    const one = (key: string, label: string, unit?: string): Row => [
      `${title}: ${label}`,
      own(key, label, { unit, placeholder: 'auto' }),
      undefined,
      undefined,
    ];
    const process = (name: 'model' | 'safety', unit?: string) =>
      Object.entries(QUANTITIES).map(([key, label]): Row => [
        `${title}: ${name} ${label}`,
        ...['fixed', 'min', 'max'].map((end) =>
          own(`${name}.${key}.${end}`, `${name} ${label} ${end}`, {
            placeholder: 'auto',
            ...(key === 'lengthScale' ? { kind: 'numbers' } : { unit }),
          }),
        ),
      ]);
    return [
      one('model.priorMean', 'model prior mean', output.unit),
      ...process('model', output.unit),
      one('safety.priorMean', 'safety prior mean', indicator ? undefined : output.unit),
      // Settings that the method would refuse stay in view, so that they can be cleared.
      ...(indicator || output.lambda !== undefined || output.safety
        ? [one('lambda', 'λ', output.unit), ...process('safety')]
        : []),
    ];
  }),
);
</script>

<template>
  <FormPanel title="Advanced">
    <template #tools>
      <button class="quiet" :aria-expanded="opened" @click="opened = !opened">
        {{ opened ? 'Hide' : inUse ? 'Show (in use)' : 'Show' }}
      </button>
    </template>
    <template v-if="opened">
      <FieldGrid :fields="fields" />
      <FieldTable :columns="columns" :rows="rows" />
    </template>
    <template v-if="opened" #hint>
      A <b>length scale</b> is a share of a regressor's range: one for all, or one a lag with semicolons
      between. <b>Signal</b> and <b>noise</b> are standard deviations. <b>λ</b> sets how fast the paper's
      safety indicator falls towards a limit.
    </template>
  </FormPanel>
</template>
