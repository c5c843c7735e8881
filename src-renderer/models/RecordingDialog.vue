<script setup lang="ts">
// Matches a recording to known channels, for validating a model or seeding a campaign.
import { computed, ref, shallowRef } from 'vue';
import type { RecordingPreview as Preview } from '../../shared/api/recording.ts';
import type { ReadOptions } from '../../shared/settings/read-options.ts';
import AppDialog from '../ui/AppDialog.vue';
import ColumnChoices from './ColumnChoices.vue';
import RecordingPreview from './RecordingPreview.vue';
import { baseName } from './recordings.ts';

const { path, channels } = defineProps<{
  path: string;
  channels: { name: string; unit?: string; optional?: boolean }[];
  action: string;
  /** A column in another unit is converted, where that can be done. */
  converts?: boolean;
  disabled?: boolean;
}>();
const emit = defineEmits<{
  close: [];
  matched: [source: { path: string; read: ReadOptions; map: Record<string, string> }];
}>();

const read = defineModel<ReadOptions>('read', { default: () => ({}) });
const search = ref('');
const map = defineModel<Record<string, string>>('map', { default: () => ({}) });
const preview = shallowRef<Preview>();
const complete = computed(
  () => preview.value && channels.every(({ name, optional }) => optional || map.value[name]),
);
</script>

<template>
  <AppDialog :title="baseName(path)" :width="1100" @close="emit('close')">
    <slot name="notice" />
    <div class="columns">
      <RecordingPreview
        v-model:read="read"
        v-model:search="search"
        :path="path"
        @understood="preview = $event"
      />
      <div class="stack side">
        <ColumnChoices
          v-model="map"
          :channels="channels"
          :preview="preview"
          :search="search"
          :converts="converts"
        />
        <slot :rows="preview?.rows" />
      </div>
    </div>
    <template #actions>
      <button class="primary" :disabled="!complete || disabled" @click="emit('matched', { path, read, map })">
        {{ action }}
      </button>
    </template>
  </AppDialog>
</template>

<style scoped>
.columns {
  display: grid;
  grid-template: minmax(0, 1fr) / minmax(0, 1fr) 230px;
  height: clamp(460px, 100vh - 190px, 680px);
  min-height: 0;
  gap: 16px;
}
.columns > * {
  overflow: auto;
}
.side {
  padding: 0 3px 3px;
}
</style>
