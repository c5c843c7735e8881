<script setup lang="ts">
import { Check, CircleAlert, FileX, House, OctagonX, Pause, Play, Square, Zap } from '@lucide/vue';
import { statusLabels, type AnyStatus } from '../../shared/wording/words.ts';

defineProps<{ status: AnyStatus }>();

const looks = {
  running: [Play, 'safe'],
  paused: [Pause, 'warning'],
  stopping: [House, 'warning'],
  ending: [House, 'muted'],
  finished: [Check, 'muted'],
  stopped: [Square, 'muted'],
  emergency: [OctagonX, 'alarm'],
  failed: [CircleAlert, 'alarm'],
  crashed: [Zap, 'warning'],
  damaged: [FileX, 'alarm'],
} as const;
</script>

<template>
  <span class="badge" :class="looks[status][1]"
    ><component :is="looks[status][0]" />{{ statusLabels[status] }}</span
  >
</template>

<style scoped>
.badge {
  display: inline-flex;
  align-items: center;
  gap: 5px;
  font-weight: 600;
  vertical-align: middle;
  white-space: nowrap;
}
</style>
