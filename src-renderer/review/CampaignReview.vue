<script setup lang="ts">
import { computed } from 'vue';
import { benchLeft } from '../../shared/wording/endings.ts';
import { live, running } from '../app/state.ts';
import { useTimeline } from '../app/timeline.ts';
import { sectionsOf } from '../../shared/wording/key-figures.ts';
import AppNotice from '../ui/AppNotice.vue';
import StatusBadge from '../ui/StatusBadge.vue';
import { benchText, dateText } from '../../shared/wording/words.ts';
import { onScreen } from '../../shared/wording/on-screen.ts';
import ExportButton from '../models/ExportButton.vue';
import NextSteps from '../run/NextSteps.vue';
import RigFindings from '../run/RigFindings.vue';
import ReplayBoard from './ReplayBoard.vue';

const { id } = defineProps<{ id: string }>();
const { result: timeline, error } = useTimeline(
  id,
  (known) => known?.status === 'running' || (running.value && live.value?.id === id),
);
const bench = computed(() => timeline.value && benchLeft(timeline.value));
</script>

<template>
  <AppNotice v-if="error" level="alarm">{{ error }}</AppNotice>
  <template v-if="timeline">
    <div class="row wrap">
      <h1 class="clip" :title="timeline.name">{{ timeline.name }}</h1>
      <StatusBadge :status="timeline.status" />
      <span class="push" />
      <NextSteps
        v-if="timeline.status !== 'running'"
        :id="id"
        :campaign="timeline.campaign"
        :figures="timeline.figures"
      />
      <ExportButton :id="id" :name="timeline.name" has-samples />
    </div>
    <p class="muted small">
      {{ dateText(timeline.figures.startedAt) }} · {{ benchText(timeline.campaign) }} ·
      {{ sectionsOf(timeline) }} sections<template v-if="bench && !bench.doubt"> · {{ bench.text }}</template>
    </p>
    <AppNotice v-if="bench?.doubt" level="warning">{{ bench.text }}</AppNotice>
    <RigFindings :campaign="timeline.campaign" :figures="timeline.figures" />
    <ReplayBoard v-if="timeline.figures.samples > 0" :timeline="timeline" />
    <p v-else class="empty">
      This campaign has no samples. {{ onScreen(timeline.figures.ending?.reason ?? '') }}
    </p>
  </template>
  <p v-else-if="!error" class="empty">Reading the journal…</p>
</template>

<style scoped>
h1 {
  flex: 1 1 120px;
  max-width: max-content;
}
</style>
