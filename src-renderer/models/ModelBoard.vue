<script setup lang="ts">
import { Trash2 } from '@lucide/vue';
import { computed, ref, shallowRef } from 'vue';
import type { ValidationRequest } from '../../shared/fitting.ts';
import type { ModelCard } from '../../shared/model-view.ts';
import type { Validation } from '../../shared/validation.ts';
import { call } from '../app/client.ts';
import { useQuery } from '../app/query.ts';
import { job } from '../app/state.ts';
import AppDialog from '../ui/AppDialog.vue';
import AppField from '../ui/AppField.vue';
import AppNotice from '../ui/AppNotice.vue';
import NumberInput from '../ui/NumberInput.vue';
import OutputChoice from '../ui/OutputChoice.vue';
import ExportButton from './ExportButton.vue';
import ModelFacts from './ModelFacts.vue';
import RecordingDialog from './RecordingDialog.vue';
import { asRows, pickRecording, withFieldNames, type RowRange } from './recordings.ts';
import RowFields from './RowFields.vue';
import ValidationBoard from './ValidationBoard.vue';
import WhatIfBoard from './WhatIfBoard.vue';

const { card } = defineProps<{ card: ModelCard }>();
const emit = defineEmits<{ deleted: [] }>();

const { result: model, error } = useQuery('model', () => ({ id: card.id }));
const output = ref(0);
const fresh = shallowRef<Validation>();
const validation = computed(() => fresh.value ?? model.value?.validation);
const warnings = computed(() => [
  ...new Set([...(model.value?.warnings ?? []), ...(validation.value?.warnings ?? [])]),
]);
const wantsWhatIf = ref(false);
const whatIf = computed(() => wantsWhatIf.value || !validation.value);

const recording = ref<string | null>(null);
const rows = ref<RowRange>({});
const warmup = ref<number | string>();
const deleting = ref(false);

async function validate(source: Pick<ValidationRequest, 'path' | 'read' | 'map'>): Promise<void> {
  recording.value = null;
  fresh.value =
    (await call('validateModel', {
      id: card.id,
      ...source,
      rows: asRows(rows.value),
      warmup: warmup.value as number,
    })) ?? fresh.value;
  wantsWhatIf.value = false;
}

const chooseRecording = async () => (recording.value = await pickRecording());

async function remove(): Promise<void> {
  await call('deleteModel', { id: card.id });
  emit('deleted');
}
</script>

<template>
  <div class="row">
    <h2 class="clip name">{{ card.name }}</h2>
    <template v-if="model">
      <OutputChoice v-model="output" :outputs="model.outputs" />
      <div class="row views" role="group" aria-label="View">
        <button :aria-pressed="!whatIf" :disabled="!validation" @click="wantsWhatIf = false">
          Validation
        </button>
        <button :aria-pressed="whatIf" @click="wantsWhatIf = true">What if</button>
      </div>
      <button :disabled="!!job" @click="chooseRecording">Validate on a recording…</button>
    </template>
    <span class="push" />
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
  <AppNotice v-if="error" level="alarm">{{ error }}</AppNotice>
  <p v-else-if="!model" class="empty" aria-busy="true">Reading the model…</p>
  <AppNotice v-if="warnings.length > 0" level="warning" class="small notes" tabindex="0">{{
    withFieldNames(warnings.join('\n'))
  }}</AppNotice>
  <div v-if="model" class="columns fill">
    <div class="stack main">
      <WhatIfBoard v-if="whatIf" :id="card.id" :model="model" :output="output" />
      <ValidationBoard
        v-else-if="validation"
        :key="validation.source"
        :validation="validation"
        :output="output"
        :channel="model.outputs[output]"
      />
    </div>
    <ModelFacts :model="model" :output="output" :validation="validation" />
  </div>
  <RecordingDialog
    v-if="recording && model"
    v-slot="{ rows: total }"
    :path="recording"
    :channels="[...model.inputs, ...model.outputs]"
    action="Validate"
    @close="recording = null"
    @matched="validate"
  >
    <RowFields v-model="rows" :total="total" />
    <AppField v-slot="control" label="Warm-up rows" hint="These seed the run and are not scored."
      ><NumberInput v-bind="control" v-model="warmup" placeholder="auto"
    /></AppField>
  </RecordingDialog>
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
.views :first-child {
  border-right: 0;
  border-radius: 3px 0 0 3px;
}
.views :last-child {
  border-radius: 0 3px 3px 0;
}
.views [aria-pressed='true'] {
  background: var(--field);
  font-weight: 600;
  box-shadow: inset 0 -2px var(--ink);
}
.columns {
  display: grid;
  grid-template: minmax(0, 1fr) / minmax(0, 1fr) 270px;
  gap: 6px;
}
.main {
  gap: 6px;
  min-height: 0;
}
</style>
