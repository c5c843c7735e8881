<script setup lang="ts">
import { Trash2 } from '@lucide/vue';
import { computed, ref, shallowRef } from 'vue';
import { checkTitle, periodOf, type ModelCard } from '../../shared/api/model-view.ts';
import { standingVerdicts } from '../../shared/figures/standing.ts';
import { isAdverse } from '../../shared/figures/verdict.ts';
import type { Check, Validation } from '../../shared/formats/validation.ts';
import { cautionsInWords } from '../../shared/wording/verdict.ts';
import { call } from '../app/client.ts';
import { useQuery } from '../app/query.ts';
import { onScreen } from '../app/wording.ts';
import NextSteps from '../run/NextSteps.vue';
import OnUnitButton from '../run/OnUnitButton.vue';
import AppDialog from '../ui/AppDialog.vue';
import AppNotice from '../ui/AppNotice.vue';
import OutputChoice from '../ui/OutputChoice.vue';
import BestBoard from './BestBoard.vue';
import DescriptionBoard from './DescriptionBoard.vue';
import ExportButton from './ExportButton.vue';
import ModelFacts from './ModelFacts.vue';
import ValidateButton from './ValidateButton.vue';
import ValidationBoard from './ValidationBoard.vue';
import WhatIfBoard from './WhatIfBoard.vue';

const VIEWS = {
  validation: 'Validation',
  responses: 'Responses',
  steady: 'Steady state',
  best: 'Best point',
  whatIf: 'What if',
};

const { card } = defineProps<{ card: ModelCard }>();
const emit = defineEmits<{ deleted: [] }>();

const { result: model, error } = useQuery('model', () => ({ id: card.id }));
const { result: timeline } = useQuery('timeline', () =>
  card.origin === 'campaign' ? { id: card.id, last: 0 } : undefined,
);
/** The campaign, while something can be run on it. */
const subject = computed(() =>
  timeline.value && timeline.value.status !== 'running'
    ? { id: card.id, campaign: timeline.value.campaign, figures: timeline.value.figures }
    : undefined,
);
const output = ref(0);

/** Those made since the model was read. */
const fresh = shallowRef<Check[]>([]);
/** The newest first. Those of an earlier model come last. */
const validations = computed((): { title: string; validation: Validation | Check }[] => {
  const { checks = [], validation } = model.value ?? {};
  const titled = (outdated: boolean) =>
    [...checks, ...fresh.value]
      .filter((check) => !!check.outdated === outdated && check.scoredRows > 0)
      .map((check) => ({
        title: checkTitle(check) + (outdated ? ' (of an earlier model)' : ''),
        validation: check,
      }))
      .reverse();
  return [
    ...titled(false),
    ...(validation ? [{ title: 'Rows held back in fitting', validation }] : []),
    ...titled(true),
  ];
});
const picked = ref<number>();
/** At first the check whose verdict stands against the model, if there is one. */
const chosen = computed({
  get() {
    const against = standingVerdicts(model.value?.checks).find(
      (verdict) => isAdverse(verdict) && !verdict.outdated,
    );
    const place = validations.value.findIndex(
      ({ validation }) => 'time' in validation && validation.time === against?.time,
    );
    return picked.value ?? Math.max(0, place);
  },
  set: (place) => (picked.value = place),
});
const validation = computed(() => validations.value.at(chosen.value)?.validation);
const wanted = ref<keyof typeof VIEWS>();
const view = computed(() => wanted.value ?? (validation.value ? 'validation' : 'whatIf'));

const warnings = computed(() => {
  const shown = view.value === 'validation' ? (validation.value?.warnings ?? []) : [];
  return [...new Set([...cautionsInWords(model.value ?? {}), ...shown, ...(model.value?.warnings ?? [])])];
});

function show(check: Check): void {
  [fresh.value, chosen.value, wanted.value] = [[...fresh.value, check], 0, 'validation'];
}

const deleting = ref(false);

async function remove(): Promise<void> {
  await call('deleteModel', { id: card.id });
  emit('deleted');
}
</script>

<template>
  <div class="row">
    <h2 class="clip name">{{ card.name }}</h2>
    <span class="push" />
    <NextSteps v-if="subject" v-bind="subject" brief />
    <ValidateButton v-if="model" :id="card.id" :model="model" @validated="show" />
    <button
      v-if="card.origin === 'file'"
      aria-label="Delete the model"
      title="Delete the model"
      @click="deleting = true"
    >
      <Trash2 />
    </button>
    <ExportButton v-if="model" :id="card.id" :name="card.name" :has-samples="card.origin === 'campaign'" />
  </div>
  <div v-if="model" class="row">
    <div class="row views" role="group" aria-label="View">
      <button
        v-for="(label, key) in VIEWS"
        :key="key"
        :aria-pressed="view === key"
        :disabled="key === 'validation' && !validation"
        @click="wanted = key"
      >
        {{ label }}
      </button>
    </div>
    <OutputChoice v-model="output" :outputs="model.outputs" />
    <select
      v-if="view === 'validation' && validations.length > 1"
      v-model="chosen"
      aria-label="Which validation"
    >
      <option v-for="({ title }, i) in validations" :key="i" :value="i">{{ title }}</option>
    </select>
  </div>
  <AppNotice v-if="error" level="alarm">{{ error }}</AppNotice>
  <p v-else-if="!model" class="empty" aria-busy="true">Reading the model…</p>
  <AppNotice v-if="warnings.length > 0" level="warning" class="small notes" tabindex="0">{{
    onScreen(warnings.join('\n'))
  }}</AppNotice>
  <KeepAlive>
    <BestBoard
      v-if="model && view === 'best'"
      :id="card.id"
      :model="model"
      :output="output"
      :subject="subject"
    />
  </KeepAlive>
  <DescriptionBoard
    v-if="model && (view === 'responses' || view === 'steady')"
    :id="card.id"
    v-model:output="output"
    :model="model"
    :steady="view === 'steady'"
  />
  <div v-else-if="model && view !== 'best'" class="columns fill">
    <div class="stack main">
      <WhatIfBoard v-if="view === 'whatIf'" :id="card.id" :model="model" :output="output" />
      <ValidationBoard
        v-else-if="validation"
        :key="validations[chosen].title"
        :validation="validation"
        :output="output"
        :channel="model.outputs[output]"
        :channels="model.outputs"
        :period="periodOf(validation, model)"
      />
    </div>
    <ModelFacts :model="model" :output="output" :validation="validation">
      <OnUnitButton
        v-if="!card.foreign?.alone"
        :id="card.id"
        :name="card.name"
        :campaign="timeline?.campaign"
      />
    </ModelFacts>
  </div>
  <AppDialog v-if="deleting" :title="`Delete “${card.name}”?`" @close="deleting = false">
    <p>This deletes Tiptoe's copy of the model. Recordings and exports stay.</p>
    <template #actions><button class="danger" @click="remove">Delete for good</button></template>
  </AppDialog>
</template>

<style scoped>
.name {
  font-size: 15px;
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
  grid-template: minmax(0, 1fr) / minmax(0, 1fr) 300px;
  gap: 6px;
}
.main {
  gap: 6px;
  min-height: 0;
}
</style>
