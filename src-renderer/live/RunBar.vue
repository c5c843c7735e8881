<script setup lang="ts">
import { Pause, Play, Square } from '@lucide/vue';
import { computed } from 'vue';
import { duration } from '../../shared/format.ts';
import type { LiveView } from '../../shared/views.ts';
import { call } from '../app/client.ts';
import { review } from '../app/state.ts';
import { launch } from '../run/launch.ts';
import MakeSafeButton from '../run/MakeSafeButton.vue';
import ProgressBar from '../ui/ProgressBar.vue';
import StatusBadge from '../ui/StatusBadge.vue';
import { benchText } from '../../shared/words.ts';

const { view } = defineProps<{ view: LiveView }>();

const progress = computed(() => {
  const { campaign, figures, secondsLeft, state, finishing } = view;
  if (finishing)
    return { share: finishing.share, text: `The bench is done. Final model: ${finishing.doing}` };
  const count =
    figures.explored > 0
      ? `Section ${figures.explored} of ${campaign.sections}`
      : `Initial section ${figures.initial} of ${campaign.initialSections}`;
  return {
    share: (figures.initial + figures.explored) / (campaign.initialSections + campaign.sections),
    text:
      count + (secondsLeft !== undefined && state === 'running' ? ` · ${duration(secondsLeft)} left` : ''),
  };
});
const speed = computed({ get: () => view.speed, set: (value) => void call('setSpeed', { speed: value }) });
const steerable = computed(() => view.state === 'running' || view.state === 'paused');
</script>

<template>
  <div class="row">
    <h1 class="clip">{{ view.campaign.name }}</h1>
    <span class="muted clip">{{ benchText(view.campaign) }}</span>
    <span class="push number">{{ progress.text }}</span>
    <ProgressBar :share="progress.share" :label="view.finishing ? 'Final model' : 'Sections done'" />
    <template v-if="view.figures.ending">
      <StatusBadge :status="view.figures.ending.outcome" />
      <button
        v-if="view.figures.ending.outcome !== 'finished'"
        @click="launch({ campaign: view.campaign, resumeId: view.id, unsafeStart: view.figures.unsafeStart })"
      >
        <Play /> Resume
      </button>
      <MakeSafeButton v-if="view.clock === 'real'" :id="view.id" />
      <button class="primary" @click="review(view.id)">Review and export</button>
    </template>
    <button
      v-else-if="view.finishing"
      title="End now, with the model that the run planned with"
      @click="call('stop')"
    >
      Keep the present model
    </button>
    <template v-else>
      <label v-if="view.clock === 'step'" class="row">
        <span class="muted">Speed</span>
        <select v-model="speed" aria-label="Simulation speed">
          <option v-for="times in [0.5, 1, 2, 5, 10, 0]" :key="times" :value="times">
            {{ times ? `${times} ×` : 'Fastest' }}
          </option>
        </select>
      </label>
      <button
        class="wide"
        :disabled="!steerable"
        @click="call(view.state === 'paused' ? 'continue' : 'pause')"
      >
        <template v-if="view.state === 'paused'"><Play /> Continue</template>
        <template v-else><Pause /> Pause</template>
      </button>
      <button
        :disabled="!steerable"
        title="Take the planned way to the safe point, then disarm"
        @click="call('stop')"
      >
        <Square /> Stop
      </button>
    </template>
  </div>
</template>

<style scoped>
.wide {
  width: 100px;
}
</style>
