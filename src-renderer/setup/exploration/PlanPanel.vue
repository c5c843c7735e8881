<script setup lang="ts">
import { computed } from 'vue';
import { USUAL_TIMING } from '../../../shared/formats/findings.ts';
import { hasLimit } from '../../../shared/rig/limits.ts';
import { riskInWords } from '../../../shared/wording/words.ts';
import AppNotice from '../../ui/AppNotice.vue';
import { neutral, USUAL_RISK } from '../draft/defaults.ts';
import { forEstimating } from '../draft/parts.ts';
import FieldGrid from '../form/FieldGrid.vue';
import { fieldsUnder } from '../form/fields.ts';
import FormPanel from '../form/FormPanel.vue';
import { draft, settings } from '../store.ts';

const field = fieldsUnder([], '');
const defaulted = (key: keyof typeof neutral, label: string, unit?: string) =>
  field(key, label, { unit, placeholder: String(neutral[key]) });

/** Where the lags are found, so are the lengths that follow the rig's settling time. */
const unlessFound = (usual: number) =>
  draft.value.inputs.some(({ lags }) => lags) ? String(usual || '') : 'auto';

const fields = computed(() => [
  field('method', 'Method', {
    options: [
      ['lookahead', 'Look-ahead (recommended)'],
      ['paper', 'As in the paper'],
      ['random', 'Random safe sections'],
    ],
  }),
  field('holdOnly', 'Where sections end', {
    options: [
      [false, 'Anywhere with a way out'],
      [true, 'Only where the inputs can stay'],
    ],
    hint: 'A slow rig needs the first to show its peaks.',
  }),
  field('samplePeriodMs', 'Sample period', { unit: 'ms' }),
  field('sectionSamples', 'Section length', {
    unit: 'samples',
    placeholder: unlessFound(USUAL_TIMING.section),
    hint: 'A section is one short planned move.',
  }),
  defaulted('seed', 'Seed'),
  { ...defaulted('initialSections', 'Initial sections'), hint: 'Moves within the start region.' },
  field('sections', 'Exploring sections', { hint: 'Ramps that the model chooses.' }),
  field('settleMs', 'Settling after arming', {
    unit: 'ms',
    placeholder: 'none',
    hint: 'Limits count from its end.',
  }),
  field('retreatTimeoutMs', 'Retreat timeout', {
    unit: 'ms',
    placeholder: unlessFound(USUAL_TIMING.retreat * Number(draft.value.samplePeriodMs)),
    hint: 'Time allowed beyond a limit.',
  }),
  field('searchTimeoutMs', 'Search timeout', {
    unit: 'ms',
    placeholder: 'auto',
    hint: 'Time allowed without a way home.',
  }),
  field('stopTimeoutMs', 'Stop timeout', { unit: 'ms', placeholder: 'auto', hint: 'Time allowed for Stop.' }),
  { ...defaulted('plannerTimeoutMs', 'Planner timeout', 'ms'), hint: 'Time allowed for one plan.' },
]);

const riskAs = field('riskAs', 'Risk given as', {
  options: [
    ['alpha', 'α for each section'],
    ['riskBudget', 'A budget for the campaign'],
  ],
});
const risks = {
  alpha: field('alpha', 'Risk α', {
    placeholder: String(USUAL_RISK),
    hint: 'Chance that one section crosses a limit.',
  }),
  riskBudget: field('riskBudget', 'Risk budget', { hint: 'Chance that any section crosses a limit.' }),
};

const plan = computed(() => forEstimating(settings.value));
</script>

<template>
  <FormPanel title="Exploration">
    <FieldGrid :fields="fields" />
    <div class="risk">
      <FieldGrid :fields="[riskAs, risks[draft.riskAs]]" :columns="2" />
      <AppNotice v-if="plan" :level="plan.outputs.some(hasLimit) ? 'info' : 'warning'">{{
        riskInWords(plan)
      }}</AppNotice>
    </div>
  </FormPanel>
</template>

<style scoped>
.risk {
  display: grid;
  grid-template-columns: repeat(2, minmax(0, 1fr));
  align-items: center;
  gap: 12px;
}
</style>
