<script setup lang="ts">
import { ImageDown } from '@lucide/vue';
import { provide, useTemplateRef } from 'vue';
import AppPanel from '../ui/AppPanel.vue';
import { savePicture } from './picture.ts';

const { title } = defineProps<{ title: string }>();
const panel = useTemplateRef('panel');
provide('chartTitle', () => title);
</script>

<template>
  <AppPanel ref="panel" :title="title" flush>
    <template #tools>
      <slot name="tools" />
      <button
        class="quiet"
        :aria-label="`Save ${title} as PNG`"
        title="Save as PNG"
        @click="savePicture(panel?.$el, title)"
      >
        <ImageDown />
      </button>
    </template>
    <slot />
  </AppPanel>
</template>

<style scoped>
/* A channel's long name must not push the title and the buttons out. */
:deep(.tools select) {
  max-width: 130px;
  text-overflow: ellipsis;
}
</style>
