<script setup lang="ts">
import { X } from '@lucide/vue';
import { computed, shallowRef, toRefs } from 'vue';
import type { FitRequest } from '../../shared/api/fitting.ts';
import type { RecordingPreview as Preview } from '../../shared/api/recording.ts';
import type { ReadOptions } from '../../shared/settings/read-options.ts';
import { call } from '../app/client.ts';
import AppField from '../ui/AppField.vue';
import AppPanel from '../ui/AppPanel.vue';
import MetaFields from '../ui/MetaFields.vue';
import { metaOf, problemIn, type MetaRow } from '../ui/meta-rows.ts';
import SelectInput from '../ui/SelectInput.vue';
import TextInput from '../ui/TextInput.vue';
import { kept } from './kept.ts';
import RecordingPreview from './RecordingPreview.vue';
import { asRows, baseName, pickRecording, rowErrors, type RowRange } from './recordings.ts';
import RowFields from './RowFields.vue';
import { busy, run } from './tasks.ts';

const { path } = defineProps<{ path: string }>();
const emit = defineEmits<{ discard: [] }>();

const key = `${path}\nfit`;
const form = kept(key, {
  read: {} as ReadOptions,
  roles: {} as Record<string, 'input' | 'output' | undefined>,
  more: [] as string[],
  name: baseName(path).replace(/\.\w+$/, '') as string | undefined,
  labels: [] as MetaRow[],
  rows: {} as RowRange,
  structure: { feedback: 'auto', linearTerm: 'auto' } as Pick<FitRequest, 'feedback' | 'linearTerm'>,
});
const { read, roles, more, labels, rows, structure } = toRefs(form.value);
const preview = shallowRef<Preview>();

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
    name: form.value.name ?? baseName(path),
    paths: [path, ...more.value],
    read: read.value,
    rows: asRows(rows.value),
    meta: metaOf(labels.value),
    ...channels.value,
    ...structure.value,
  };
  await run({ kind: 'fit', subject: path, name: request.name, key }, () => call('fitModel', request));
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
      <template #tools><button class="quiet" @click="emit('discard')">Discard this form</button></template>
      <div class="stack">
        <AppField v-slot="control" label="Model name"
          ><TextInput v-bind="control" v-model="form.name"
        /></AppField>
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
        <button
          class="primary"
          :disabled="!ready || busy || !!problemIn(labels) || rowErrors(rows).any"
          @click="fit"
        >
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
