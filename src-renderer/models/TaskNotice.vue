<script setup lang="ts">
// The fit, validation or sweep that is under way, or how the last one ended.
import { X } from '@lucide/vue';
import { call } from '../app/client.ts';
import { job } from '../app/state.ts';
import { onScreen } from '../../shared/wording/on-screen.ts';
import AppNotice from '../ui/AppNotice.vue';
import ProgressBar from '../ui/ProgressBar.vue';
import { endInWords, tasks } from './tasks.ts';

/** `elsewhere` says that the ended task's model or form is not the one in view. */
defineProps<{ elsewhere: boolean }>();
const emit = defineEmits<{ show: [] }>();
</script>

<template>
  <AppNotice v-if="job" level="info">
    <template v-if="tasks.running">The {{ tasks.running.kind }} of “{{ tasks.running.name }}”: </template
    >{{ job.doing }}
    <template #actions>
      <ProgressBar :share="job.share" label="Progress" class="progress" />
      <button @click="call('cancelJob')">Cancel</button>
    </template>
  </AppNotice>
  <AppNotice v-else-if="tasks.ended" :level="tasks.ended.failure ? 'alarm' : 'info'">
    {{ onScreen(endInWords(tasks.ended)) }}
    <template #actions>
      <button v-if="elsewhere" @click="emit('show')">Show</button>
      <button class="quiet" aria-label="Dismiss this notice" @click="tasks.ended = undefined"><X /></button>
    </template>
  </AppNotice>
</template>

<style scoped>
.progress {
  flex: none;
  width: 200px;
}
</style>
