<script setup lang="ts">
// One channel of a recording, from end to end.
import { refDebounced } from '@vueuse/core';
import { toRef } from 'vue';
import type { ReadOptions } from '../../shared/settings/read-options.ts';
import { axisTitle } from '../../shared/wording/words.ts';
import { useQuery } from '../app/query.ts';
import { reading } from '../app/state.ts';
import XyChart from '../charts/XyChart.vue';
import ProgressBar from '../ui/ProgressBar.vue';

const props = defineProps<{ path: string; read: ReadOptions; name: string }>();
const emit = defineEmits<{ cancel: [] }>();

// A plot reads the whole file, so it waits until the search has been typed.
const wanted = refDebounced(toRef(props, 'name'), 200);
const { result: plot, error, busy } = useQuery('plotChannel', () => ({ ...props, name: wanted.value }));
</script>

<template>
  <div class="plot stack" :aria-busy="busy">
    <p v-if="error" class="muted small">{{ error }}</p>
    <div v-else-if="busy && reading" class="row small">
      Plotting {{ name }}
      <ProgressBar :share="reading.share" label="Progress of plotting" />
      <button @click="emit('cancel')">Cancel plotting</button>
    </div>
    <template v-else-if="plot">
      <p class="small">{{ axisTitle(plot) }}{{ plot.points.length > 0 ? '' : ' has no value.' }}</p>
      <XyChart
        v-if="plot.points.length > 0"
        :series="[{ points: plot.points, tone: 'ink', width: 1 }]"
        :x="{ title: plot.timed ? 'time [s]' : 'row', min: plot.points[0].x, max: plot.points.at(-1)?.x }"
        :y="{ title: '' }"
        :name="axisTitle(plot)"
      />
    </template>
  </div>
</template>

<style scoped>
.plot {
  flex: 0 1 190px;
  min-height: 120px;
  gap: 0;
}
</style>
