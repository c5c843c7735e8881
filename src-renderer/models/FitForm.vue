<script setup lang="ts">
import { X } from '@lucide/vue';
import { computed, ref, shallowRef } from 'vue';
import type { FitRequest } from '../../shared/api/fitting.ts';
import type { RecordingPreview as Preview } from '../../shared/api/recording.ts';
import type { ReadOptions } from '../../shared/settings/read-options.ts';
import { call } from '../app/client.ts';
import { job } from '../app/state.ts';
import AppField from '../ui/AppField.vue';
import AppPanel from '../ui/AppPanel.vue';
import MetaFields from '../ui/MetaFields.vue';
import { metaOf, problemIn, type MetaRow } from '../ui/meta-rows.ts';
import SelectInput from '../ui/SelectInput.vue';
import TextInput from '../ui/TextInput.vue';
import RecordingPreview from './RecordingPreview.vue';
import { asRows, baseName, pickRecording, type RowRange } from './recordings.ts';
import RowFields from './RowFields.vue';

const { path } = defineProps<{ path: string }>();
const emit = defineEmits<{ fitted: [id: string] }>();

const read = ref<ReadOptions>({});
const preview = shallowRef<Preview>();
const roles = ref<Record<string, 'input' | 'output' | undefined>>({});
const more = ref<string[]>([]);
const name = ref<string | undefined>(baseName(path).replace(/\.\w+$/, ''));
const labels = ref<MetaRow[]>([]);
const rows = ref<RowRange>({});
const structure = ref<Pick<FitRequest, 'feedback' | 'linearTerm'>>({ feedback: 'auto', linearTerm: 'auto' });

const ROLES = [
  [undefined, 'unused'],
  ['input', 'Input'],
  ['output', 'Output'],
] as const;
const CHOICES = [
  ['auto', 'As the data says'],
  ['yes', 'Yes'],
  ['no', 'No'],
] as const;

const inRole = (role: string) =>
  (preview.value?.columns ?? []).flatMap((column) => (roles.value[column.name] === role ? column.name : []));
const channels = computed(() => ({ inputs: inRole('input'), outputs: inRole('output') }));
const ready = computed(() => channels.value.inputs.length > 0 && channels.value.outputs.length > 0);

async function addFile(): Promise<void> {
  const other = await pickRecording();
  if (other && other !== path && !more.value.includes(other)) more.value.push(other);
}

async function fit(): Promise<void> {
  const request = {
    paths: [path, ...more.value],
    read: read.value,
    rows: asRows(rows.value),
    meta: metaOf(labels.value),
    ...channels.value,
    ...structure.value,
  };
  const fitted = await call('fitModel', { ...request, name: name.value ?? baseName(path) });
  if (fitted) emit('fitted', fitted.id);
}
</script>

<template>
  <div class="form fill">
    <AppPanel :title="path">
      <RecordingPreview v-model:read="read" :path="path" @understood="preview = $event">
        <template #column="{ column }">
          <SelectInput
            v-if="column.kind === 'number'"
            v-model="roles[column.name]"
            :options="ROLES"
            :aria-label="`Role of ${column.name}`"
          />
        </template>
      </RecordingPreview>
    </AppPanel>
    <AppPanel title="Fit" scroll>
      <div class="stack">
        <AppField v-slot="control" label="Model name"><TextInput v-bind="control" v-model="name" /></AppField>
        <dl class="facts">
          <dt>Inputs</dt>
          <dd>{{ channels.inputs.join(', ') || '–' }}</dd>
          <dt>Outputs</dt>
          <dd>{{ channels.outputs.join(', ') || '–' }}</dd>
        </dl>
        <RowFields v-model="rows" :total="preview?.rows" />
        <AppField v-slot="control" label="Feed outputs back (NARX)"
          ><SelectInput v-bind="control" v-model="structure.feedback" :options="CHOICES"
        /></AppField>
        <AppField v-slot="control" label="Linear term"
          ><SelectInput v-bind="control" v-model="structure.linearTerm" :options="CHOICES"
        /></AppField>
        <p v-for="(other, i) in more" :key="other" class="row">
          <span class="clip fill" :title="other">{{ baseName(other) }}</span>
          <button class="quiet" :aria-label="`Remove ${baseName(other)}`" @click="more.splice(i, 1)">
            <X />
          </button>
        </p>
        <button @click="addFile">Add a file like this one…</button>
        <MetaFields v-model="labels" />
        <button class="primary" :disabled="!ready || !!job || !!problemIn(labels)" @click="fit">
          Fit the model
        </button>
        <p class="muted small">
          {{
            ready
              ? 'Lags are chosen on held-back parts of these rows.'
              : 'Mark at least one column as an input and one as an output.'
          }}
        </p>
      </div>
    </AppPanel>
  </div>
</template>

<style scoped>
.form {
  display: grid;
  grid-template: minmax(0, 1fr) / minmax(0, 1fr) 250px;
  gap: 6px;
}
</style>
