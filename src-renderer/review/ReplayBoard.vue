<script setup lang="ts">
import { computed, ref } from 'vue';
import { hasLimit } from '../../shared/campaign.ts';
import type { Timeline } from '../../shared/views.ts';
import InformationPanels from '../charts/InformationPanels.vue';
import LearningPanels from '../charts/LearningPanels.vue';
import MapPanel from '../charts/MapPanel.vue';
import RiskPanel from '../charts/RiskPanel.vue';
import AppPanel from '../ui/AppPanel.vue';
import EventList from '../ui/EventList.vue';
import ReviewTraces from './ReviewTraces.vue';
import SectionPanel from './SectionPanel.vue';
import TimelineBar from './TimelineBar.vue';

const { timeline } = defineProps<{ timeline: Timeline }>();

const index = ref(timeline.sections.length - 1);
const output = ref(Math.max(0, timeline.campaign.outputs.findIndex(hasLimit)));
const information = ref(false);
const section = computed(() => timeline.sections[index.value]);
const explored = () => section.value.explored;
const goTo = (seconds: number) =>
  (index.value = Math.max(
    0,
    timeline.sections.findLastIndex(({ from }) => from < seconds),
  ));
</script>

<template>
  <TimelineBar v-model="index" :sections="timeline.sections">
    <select v-model="information" aria-label="Curves">
      <option :value="false">Coverage and error</option>
      <option :value="true">Information</option>
    </select>
  </TimelineBar>
  <div class="run-board fill">
    <SectionPanel :campaign="timeline.campaign" :section="section" class="top" />
    <AppPanel title="Violations and events" scroll class="middle"
      ><EventList :events="timeline.events" :on-pick="goTo"
    /></AppPanel>
    <ReviewTraces v-model="output" :timeline="timeline" :section="section" />
    <MapPanel :id="timeline.id" :campaign="timeline.campaign" :section="index" class="map" />
    <div class="history">
      <RiskPanel :campaign="timeline.campaign" :sections="timeline.sections" :cursor="explored" />
      <InformationPanels v-if="information" :sections="timeline.sections" :output="output" />
      <LearningPanels
        v-else
        :id="timeline.id"
        :campaign="timeline.campaign"
        :sections="timeline.sections"
        :output="output"
        :following="timeline.status === 'running'"
      />
    </div>
  </div>
</template>
