<script setup lang="ts">
// The dialog stays open until the file and its values have been accepted.
import { computed, watch } from 'vue';
import { RUNNING_THE_MODEL } from '../../shared/api/fitting.ts';
import type { ModelView } from '../../shared/api/model-view.ts';
import type { ReadOptions } from '../../shared/settings/read-options.ts';
import { onScreen } from '../../shared/wording/on-screen.ts';
import { call } from '../app/client.ts';
import { job } from '../app/state.ts';
import AppField from '../ui/AppField.vue';
import AppNotice from '../ui/AppNotice.vue';
import NumberInput from '../ui/NumberInput.vue';
import { kept, keyOf, resultKeyOf } from './kept.ts';
import RecordingDialog from './RecordingDialog.vue';
import { asRows, countError, pickRecording, rowErrors, type RowRange } from './recordings.ts';
import RowFields from './RowFields.vue';
import { busy, endingOf, run, tasks } from './tasks.ts';

const { id, name, model } = defineProps<{ id: string; name: string; model: ModelView }>();

const key = resultKeyOf(id, model, 'validation');
const form = kept(keyOf(id, model, 'recording'), {
  open: false,
  path: '',
  read: {} as ReadOptions,
  map: {} as Record<string, string>,
  rows: {} as RowRange,
  warmup: undefined as number | string | undefined,
});
const ending = endingOf(key);
const underWay = computed(() => busy.value && tasks.value.running?.key === key);

watch(
  () => !!ending.value.result || (underWay.value && job.value?.doing === RUNNING_THE_MODEL),
  (accepted) => accepted && (form.value.open = false),
  { immediate: true },
);
// A failure brings the dialog back as it was filled in, and is told there.
watch(
  () => tasks.value.ended,
  (ended) => {
    if (ended?.key === key && ended.failure) [form.value.open, tasks.value.ended] = [true, undefined];
  },
  { immediate: true },
);

async function choose(): Promise<void> {
  const path = await pickRecording();
  if (!path) return;
  ending.value = {};
  Object.assign(
    form.value,
    { open: true, path },
    path !== form.value.path && { read: {}, map: {}, rows: {} },
  );
}

async function close(): Promise<void> {
  form.value.open = false;
  if (underWay.value) await call('cancelJob');
}

function validate(): Promise<void> {
  const { path, read, map, rows, warmup } = form.value;
  return run({ kind: 'validation', subject: id, name, key }, () =>
    call('validateModel', { id, path, read, map, rows: asRows(rows), warmup: warmup as number }),
  );
}
</script>

<template>
  <button :disabled="busy" @click="choose">Validate on a recording…</button>
  <RecordingDialog
    v-if="form.open"
    v-model:read="form.read"
    v-model:map="form.map"
    :path="form.path"
    :channels="[
      ...model.inputs,
      ...model.outputs.map((output) => ({ ...output, optional: output.formula !== undefined })),
    ]"
    action="Validate"
    converts
    :disabled="busy || rowErrors(form.rows).any || !!countError(form.warmup)"
    @close="close"
    @matched="validate"
  >
    <template #notice>
      <AppNotice v-if="underWay" level="info">{{ job?.doing ?? 'Starting' }}…</AppNotice>
      <AppNotice v-else-if="ending.failure" level="alarm">{{ onScreen(ending.failure) }}</AppNotice>
    </template>
    <template #default="{ rows: total }">
      <RowFields v-model="form.rows" :total="total" />
      <AppField
        v-slot="control"
        label="Warm-up rows"
        hint="The run starts from these readings, so they are not scored."
        :error="countError(form.warmup)"
        ><NumberInput v-bind="control" v-model="form.warmup" placeholder="auto"
      /></AppField>
    </template>
  </RecordingDialog>
</template>
