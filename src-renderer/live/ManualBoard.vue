<script setup lang="ts">
import { Square } from '@lucide/vue';
import { ref } from 'vue';
import { hasLimit } from '../../shared/rig/limits.ts';
import type { LiveView } from '../../shared/api/views.ts';
import { benchText } from '../../shared/wording/words.ts';
import { call } from '../app/client.ts';
import { screen } from '../app/state.ts';
import MakeSafeButton from '../run/MakeSafeButton.vue';
import StatusBadge from '../ui/StatusBadge.vue';
import EndingNotice from './EndingNotice.vue';
import ManualPanel from './ManualPanel.vue';
import RunBoard from './RunBoard.vue';
import SettlingNotice from './SettlingNotice.vue';

const { view } = defineProps<{ view: LiveView; manual: NonNullable<LiveView['manual']> }>();
const output = ref(Math.max(0, view.campaign.outputs.findIndex(hasLimit)));
</script>

<template>
  <div class="screen">
    <div class="row">
      <h1 class="clip">{{ view.campaign.name }}</h1>
      <span class="muted clip">{{ benchText(view.campaign) }}</span>
      <span class="push" />
      <template v-if="view.figures.ending">
        <StatusBadge :status="view.figures.ending.outcome" />
        <MakeSafeButton v-if="view.clock === 'real'" :id="view.id" />
        <button class="primary" @click="screen = 'setup'">Back to Set-up</button>
      </template>
      <button
        v-else
        :disabled="view.state !== 'running' && view.state !== 'paused'"
        title="Go straight to the safe point, then make the bench safe"
        @click="call('stop')"
      >
        <Square /> End manual mode
      </button>
    </div>
    <EndingNotice :view="view" />
    <SettlingNotice :view="view" />
    <RunBoard v-model="output" :view="view">
      <ManualPanel :view="view" :manual="manual" />
    </RunBoard>
  </div>
</template>
