<script setup lang="ts">
import { refThrottled } from '@vueuse/core';
import { computed, ref } from 'vue';
import { hasLimit } from '../../shared/rig/limits.ts';
import type { LiveView } from '../../shared/api/views.ts';
import { useQuery } from '../app/query.ts';
import { useTimeline } from '../app/timeline.ts';
import LearningPanel from '../charts/LearningPanel.vue';
import MapPanel from '../charts/MapPanel.vue';
import AdviceBar from '../run/AdviceBar.vue';
import RigFindings from '../run/RigFindings.vue';
import AppNotice from '../ui/AppNotice.vue';
import EndingNotice from './EndingNotice.vue';
import HealthBar from './HealthBar.vue';
import RunBar from './RunBar.vue';
import RunBoard from './RunBoard.vue';
import SettlingNotice from './SettlingNotice.vue';
import TargetStop from './TargetStop.vue';

const { view } = defineProps<{ view: LiveView }>();

// Every view brings a new copy of the settings. The slower panels get one that stays, so they are not redrawn.
const { id, campaign } = view;
const output = ref(Math.max(0, campaign.outputs.findIndex(hasLimit)));
const following = computed(() => view.state !== 'ended');
const { result: timeline } = useTimeline(id, () => following.value);
const { result: estimate } = useQuery(
  'estimate',
  () => ({ id }),
  () => following.value && 1000,
);
const sections = computed(() => timeline.value?.sections ?? []);
// The map is the costliest chart to draw, and need not follow every sample.
const ahead = refThrottled(
  computed(() => [...(view.latest ? [view.latest] : []), ...view.ahead].map(({ demand }) => demand)),
  450,
);
</script>

<template>
  <div class="screen">
    <RunBar :view="view" />
    <EndingNotice :view="view" />
    <SettlingNotice :view="view" />
    <RigFindings :campaign="campaign" :figures="view.figures" />
    <AppNotice v-for="concern in view.concerns" :key="concern.slice(0, 20)" level="warning">{{
      concern
    }}</AppNotice>
    <AdviceBar
      :id="id"
      :campaign="campaign"
      :figures="view.figures"
      :running="following"
      :estimate="estimate"
    >
      <TargetStop v-if="following" :view="view" :estimate="estimate" />
    </AdviceBar>
    <RunBoard v-model="output" :view="view">
      <div class="column halves">
        <MapPanel
          :id="id"
          :campaign="campaign"
          :following="following"
          :ahead="following ? ahead : undefined"
        />
        <LearningPanel v-bind="{ id, campaign, sections, output, following, estimate }" />
      </div>
    </RunBoard>
    <HealthBar :view="view" />
  </div>
</template>
