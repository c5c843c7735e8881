<script setup lang="ts">
import { SlidersHorizontal } from '@lucide/vue';
import { correct } from './correcting.ts';

const { label = 'Edit settings…' } = defineProps<{ id: string; running?: boolean; label?: string }>();
</script>

<template>
  <button
    :disabled="running"
    :title="
      running ? 'Stop the run first. It can then be resumed.' : 'Targets, limits, steps, risk and timeouts'
    "
    @click="correct('settings', id)"
  >
    <SlidersHorizontal /> {{ label }}
  </button>
</template>
