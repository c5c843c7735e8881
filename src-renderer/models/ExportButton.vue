<script setup lang="ts">
import { Download } from '@lucide/vue';
import { ref } from 'vue';
import { exportFormats, exportKinds, sampleFormats, type ExportFormat } from '../../shared/api/exports.ts';
import { fileStem } from '../../shared/wording/format.ts';
import { isCaution } from '../../shared/wording/verdict.ts';
import { onScreen } from '../../shared/wording/on-screen.ts';
import { call } from '../app/client.ts';
import { pickPath } from '../app/files.ts';
import { inform, message } from '../app/messages.ts';
import NumberInput from '../ui/NumberInput.vue';

const { id, name, hasSamples } = defineProps<{ id: string; name: string; hasSamples?: boolean }>();
const formats = exportFormats.filter((key) => hasSamples || !sampleFormats.includes(key));
const format = ref<ExportFormat>('json');
const points = ref<number | string>();
const units = ref(false);
const wallClock = ref(false);
const busy = ref(false);

async function save(): Promise<void> {
  const { label, extension } = exportKinds[format.value];
  // Python and MATLAB take the file's name for the name of the module or the function.
  const stem = fileStem(name)
    .replace(/[^a-z\d]+/g, '_')
    .replace(/^(?![a-z])/, 'model_');
  const path = await pickPath({
    kind: 'save',
    title: `Export: ${label}`,
    name: `${stem}.${extension}`,
    extensions: [extension],
  });
  if (!path) return;
  busy.value = true;
  try {
    const notes = await call('exportFile', {
      id,
      format: format.value,
      path,
      points: format.value === 'c' ? (points.value as number) : undefined,
      units: format.value === 'csv' && units.value,
      wallClock: sampleFormats.includes(format.value) && wallClock.value,
    });
    if (notes.length === 0) inform(`Saved ${path}`);
    else
      message.value = {
        level: notes.some(isCaution) ? 'warning' : 'info',
        text: [`Saved ${path}`, ...notes.map(onScreen)].join('\n'),
      };
  } finally {
    busy.value = false;
  }
}
</script>

<template>
  <label v-if="format === 'c'" class="row number"
    ><span class="muted">Thin to</span>
    <NumberInput v-model="points" placeholder="all" size="5" /> points</label
  >
  <div v-if="sampleFormats.includes(format)" class="choices small">
    <label v-if="format === 'csv'" class="row number"
      ><input v-model="units" type="checkbox" /> With units</label
    >
    <label class="row number"><input v-model="wallClock" type="checkbox" /> Wall-clock times</label>
  </div>
  <select v-model="format" aria-label="Export format">
    <option v-for="key in formats" :key="key" :value="key">
      {{ exportKinds[key].label }} (.{{ exportKinds[key].extension }})
    </option>
  </select>
  <button class="primary" :disabled="busy" @click="save">
    <Download /> {{ busy ? 'Exporting…' : 'Export…' }}
  </button>
</template>

<style scoped>
.choices {
  flex: none;
  line-height: 1;
}
.choices input {
  margin: 0;
}
</style>
