<script setup lang="ts">
import { refThrottled } from '@vueuse/core';
import { computed, ref } from 'vue';
import { hasLimit } from '../../shared/campaign.ts';
import type { LiveView } from '../../shared/views.ts';
import { timelinePause, useQuery } from '../app/query.ts';
import LearningPanels from '../charts/LearningPanels.vue';
import MapPanel from '../charts/MapPanel.vue';
import RiskPanel from '../charts/RiskPanel.vue';
import RigFindings from '../run/RigFindings.vue';
import AppNotice from '../ui/AppNotice.vue';
import AppPanel from '../ui/AppPanel.vue';
import EventList from '../ui/EventList.vue';
import HealthPanel from './HealthPanel.vue';
import LiveTraces from './LiveTraces.vue';
import ReadingPanel from './ReadingPanel.vue';
import RunBar from './RunBar.vue';
import SettlingNotice from './SettlingNotice.vue';

const { view } = defineProps<{ view: LiveView }>();

// Every view brings a new copy of the settings. The slower panels get one that stays, so they are not redrawn.
const { id, campaign } = view;
const output = ref(Math.max(0, campaign.outputs.findIndex(hasLimit)));
const following = computed(() => view.state !== 'ended');
const { result: timeline } = useQuery(
  'timeline',
  () => ({ id, last: 5000 }),
  (known) => following.value && timelinePause(known),
);
const sections = computed(() => timeline.value?.sections ?? []);
// The map is the costliest chart to draw, and need not follow every sample.
const ahead = refThrottled(
  computed(() => [...view.samples.slice(-1), ...view.ahead].map(({ demand }) => demand)),
  450,
);
</script>

<template>
  <div class="screen">
    <RunBar :view="view" />
    <SettlingNotice :view="view" />
    <RigFindings :campaign="campaign" :figures="view.figures" />
    <AppNotice v-for="concern in view.concerns" :key="concern.slice(0, 20)" level="warning">{{
      concern
    }}</AppNotice>
    <div class="run-board fill">
      <ReadingPanel v-model="output" :view="view" class="top" />
      <LiveTraces :view="view" :output="output" />
      <MapPanel
        :id="id"
        :campaign="campaign"
        :following="following"
        :ahead="following ? ahead : undefined"
        class="map"
      />
      <HealthPanel :view="view" class="middle" />
      <AppPanel title="Events" scroll class="bottom"><EventList :events="view.events" /></AppPanel>
      <div class="history">
        <RiskPanel :campaign="campaign" :sections="sections" />
        <LearningPanels
          :id="id"
          :campaign="campaign"
          :sections="sections"
          :output="output"
          :following="following"
        />
      </div>
    </div>
  </div>
</template>
