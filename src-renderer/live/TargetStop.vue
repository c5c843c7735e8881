<script setup lang="ts">
import { computed } from 'vue';
import { hasTargets, type Estimate } from '../../shared/figures/advice.ts';
import type { LiveView } from '../../shared/api/views.ts';
import { call } from '../app/client.ts';

const { view, estimate = undefined } = defineProps<{ view: LiveView; estimate?: Estimate | null }>();

const offered = computed(
  () => hasTargets(view.campaign) && !view.figures.verifying && ['running', 'paused'].includes(view.state),
);
const wanted = computed({
  get: () => view.stopsAtTarget,
  set: (value) => void call('stopAtTarget', { wanted: value }),
});
</script>

<template>
  <template v-if="offered">
    <button v-if="estimate?.advice.verdict === 'done' && !wanted" class="primary" @click="wanted = true">
      Finish now
    </button>
    <label class="row number"><input v-model="wanted" type="checkbox" /> Stop at the target</label>
  </template>
</template>
