<script setup lang="ts">
import { Download } from '@lucide/vue';
import { ref } from 'vue';
import { exportFormats, exportKinds, type ExportFormat } from '../../shared/exports.ts';
import { fileStem } from '../../shared/format.ts';
import { call } from '../app/client.ts';
import { pickPath } from '../app/files.ts';
import { inform } from '../app/messages.ts';

const { id, name } = defineProps<{ id: string; name: string }>();
const format = ref<ExportFormat>('json');
const busy = ref(false);

async function save(): Promise<void> {
  const { label, extension } = exportKinds[format.value];
  const path = await pickPath({
    kind: 'save',
    title: `Export: ${label}`,
    name: `${fileStem(name)}.${extension}`,
    extensions: [extension],
  });
  if (!path) return;
  busy.value = true;
  try {
    await call('exportCampaign', { id, format: format.value, path });
    inform(`Saved ${path}`);
  } finally {
    busy.value = false;
  }
}
</script>

<template>
  <select v-model="format" aria-label="Export format">
    <option v-for="key in exportFormats" :key="key" :value="key">
      {{ exportKinds[key].label }} (.{{ exportKinds[key].extension }})
    </option>
  </select>
  <button class="primary" :disabled="busy" @click="save">
    <Download /> {{ busy ? 'Exporting…' : 'Export…' }}
  </button>
</template>
