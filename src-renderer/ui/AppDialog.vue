<script setup lang="ts">
import { DialogContent, DialogRoot, DialogTitle } from 'reka-ui';
import { nextTick, onUnmounted } from 'vue';
import { openDialogs } from './dialogs.ts';

const { width = 520 } = defineProps<{ title: string; width?: number }>();
const emit = defineEmits<{ close: [] }>();

const opener = document.activeElement;
openDialogs.value++;
onUnmounted(async () => {
  openDialogs.value--;
  await nextTick();
  if (opener instanceof HTMLElement) opener.focus();
});
</script>

<template>
  <Teleport to="#dialogs" defer>
    <div class="backdrop">
      <DialogRoot open :modal="false" @update:open="emit('close')">
        <DialogContent
          class="dialog stack"
          :style="{ width: `${width}px` }"
          :aria-describedby="undefined"
          @interact-outside.prevent
        >
          <DialogTitle class="title">{{ title }}</DialogTitle>
          <slot />
          <div class="row actions">
            <button @click="emit('close')">Cancel</button>
            <slot name="actions" />
          </div>
        </DialogContent>
      </DialogRoot>
    </div>
  </Teleport>
</template>

<style scoped>
.backdrop {
  position: absolute;
  inset: 0;
  z-index: 10;
  display: flex;
  align-items: center;
  justify-content: center;
  padding: 12px;
  background: #0a0e1299;
}
.dialog {
  gap: 10px;
  max-width: 100%;
  max-height: 100%;
  padding: 16px;
  overflow: auto;
  border: 1px solid var(--edge);
  border-radius: 4px;
  background: var(--panel);
}
.title {
  font-size: 15px;
  overflow-wrap: anywhere;
}
.actions {
  justify-content: end;
  margin-top: 4px;
}
</style>
