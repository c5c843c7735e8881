<script setup lang="ts">
// The ways to look at one model. The slot heads the facts at the side.
import { computed, watch } from 'vue';
import { checkTitle, periodOf, readingInBrief, type ModelView } from '../../shared/api/model-view.ts';
import { standingVerdicts } from '../../shared/figures/standing.ts';
import { isAdverse } from '../../shared/figures/verdict.ts';
import type { Check, Validation } from '../../shared/formats/validation.ts';
import { cautionsInWords } from '../../shared/wording/verdict.ts';
import { onScreen } from '../../shared/wording/on-screen.ts';
import type { Subject } from '../run/launch.ts';
import AppNotice from '../ui/AppNotice.vue';
import OutputChoice from '../ui/OutputChoice.vue';
import BestBoard from './BestBoard.vue';
import DescriptionBoard from './DescriptionBoard.vue';
import { kept, keyOf, resultKeyOf } from './kept.ts';
import ModelFacts from './ModelFacts.vue';
import { endingOf, tasks } from './tasks.ts';
import ValidationBoard from './ValidationBoard.vue';
import WhatIfBoard from './WhatIfBoard.vue';

const VIEWS = {
  validation: 'Validation',
  responses: 'Responses',
  steady: 'Steady state',
  best: 'Best point',
  whatIf: 'What if',
};
const HELD_BACK = 'Rows held back in fitting';

const { id, model } = defineProps<{ id: string; model: ModelView; subject?: Subject }>();

/** `validation` is a check's time, and holds while the model has `among` checks on the bench. */
const wanted = kept<{ output: number; view?: keyof typeof VIEWS; validation?: string; among?: number }>(
  keyOf(id, model, 'views'),
  { output: 0 },
);
/** The latest from this window. It is shown even if it could not be kept with the model. */
const latest = endingOf<Check>(resultKeyOf(id, model, 'validation'));

/** The newest first. Those of an earlier model come last. */
const validations = computed((): { key: string; title: string; validation: Validation | Check }[] => {
  const { checks, validation } = model;
  const own = latest.value.result;
  const all = own && !checks.some(({ time }) => time === own.time) ? [...checks, own] : checks;
  const titled = (outdated: boolean) =>
    all
      .filter((check) => !!check.outdated === outdated && check.scoredRows > 0)
      .map((check) => ({
        key: check.time,
        title:
          [checkTitle(check), ...readingInBrief(check)].join(' · ') +
          (outdated ? ' (of an earlier model)' : ''),
        validation: check,
      }))
      .reverse();
  return [
    ...titled(false),
    ...(validation ? [{ key: HELD_BACK, title: HELD_BACK, validation }] : []),
    ...titled(true),
  ];
});
const verifications = computed(() => model.checks.filter(({ on }) => on === 'bench').length);
const choose = (key: string) => Object.assign(wanted.value, { validation: key, among: verifications.value });
/** At first, and after a new verification, the check whose verdict stands against the model, if there is one. */
const chosen = computed(() => {
  const against = standingVerdicts(model.checks).find((verdict) => isAdverse(verdict) && !verdict.outdated);
  const named = (wanted?: string) => validations.value.find(({ key }) => key === wanted);
  const picked = wanted.value.among === verifications.value ? named(wanted.value.validation) : undefined;
  return picked ?? named(against?.time) ?? validations.value.at(0);
});
const validation = computed(() => chosen.value?.validation);
const view = computed(() => {
  const { view = 'validation' } = wanted.value;
  return view === 'validation' && !validation.value ? 'whatIf' : view;
});

// What has just ended comes to the front. Its own view then tells of it.
watch(
  () => tasks.value.ended,
  (ended) => {
    if (ended?.subject !== id || (ended.kind === 'validation' && ended.failure)) return;
    wanted.value.view = ended.kind === 'sweep' ? 'best' : 'validation';
    if (ended.kind === 'validation' && latest.value.result) choose(latest.value.result.time);
    tasks.value.ended = undefined;
  },
  { immediate: true },
);

const warnings = computed(() => {
  const shown = view.value === 'validation' ? (validation.value?.warnings ?? []) : [];
  return [...new Set([...cautionsInWords(model), ...shown, ...model.warnings])];
});
</script>

<template>
  <div class="row">
    <div class="row views" role="group" aria-label="View">
      <button
        v-for="(label, key) in VIEWS"
        :key="key"
        :aria-pressed="view === key"
        :disabled="key === 'validation' && !validation"
        @click="wanted.view = key"
      >
        {{ label }}
      </button>
    </div>
    <OutputChoice v-model="wanted.output" :outputs="model.outputs" />
    <select
      v-if="view === 'validation' && validations.length > 1"
      :value="chosen?.key"
      :title="chosen?.title"
      class="which"
      aria-label="Which validation"
      @change="choose(($event.target as HTMLSelectElement).value)"
    >
      <option v-for="{ key, title } in validations" :key="key" :value="key">{{ title }}</option>
    </select>
  </div>
  <AppNotice v-if="warnings.length > 0" level="warning" class="small notes" tabindex="0">{{
    onScreen(warnings.join('\n'))
  }}</AppNotice>
  <BestBoard v-if="view === 'best'" :id="id" :model="model" :output="wanted.output" :subject="subject" />
  <DescriptionBoard
    v-else-if="view === 'responses' || view === 'steady'"
    :id="id"
    v-model:output="wanted.output"
    :model="model"
    :steady="view === 'steady'"
  />
  <div v-else class="columns fill">
    <div class="stack main">
      <WhatIfBoard v-if="view === 'whatIf'" :id="id" :model="model" :output="wanted.output" />
      <ValidationBoard
        v-else-if="chosen"
        :key="chosen.key"
        :validation="chosen.validation"
        :output="wanted.output"
        :channel="model.outputs[wanted.output]"
        :channels="model.outputs"
        :period="periodOf(chosen.validation, model)"
      />
    </div>
    <ModelFacts :model="model" :output="wanted.output" :validation="validation"><slot /></ModelFacts>
  </div>
</template>

<style scoped>
.which {
  flex: 1;
  width: 0;
  max-width: max-content;
  text-overflow: ellipsis;
}
.notes {
  align-items: start;
  max-height: 84px;
  overflow: auto;
}
.views {
  gap: 0;
}
.views > :not(:last-child) {
  border-right: 0;
  border-start-end-radius: 0;
  border-end-end-radius: 0;
}
.views > :not(:first-child) {
  border-start-start-radius: 0;
  border-end-start-radius: 0;
}
.views [aria-pressed='true'] {
  background: var(--field);
  font-weight: 600;
  box-shadow: inset 0 -2px var(--ink);
}
.columns {
  display: grid;
  grid-template: minmax(0, 1fr) / minmax(0, 1fr) clamp(240px, 30%, 300px);
  gap: 6px;
}
.main {
  gap: 6px;
  min-height: 0;
}
</style>
