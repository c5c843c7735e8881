<script setup lang="ts">
import { Pause, Play, Square } from '@lucide/vue';
import { computed } from 'vue';
import { duration } from '../../shared/wording/format.ts';
import { stageOf } from '../../shared/figures/pace.ts';
import type { LiveView } from '../../shared/api/views.ts';
import { call } from '../app/client.ts';
import { review } from '../app/state.ts';
import MakeSafeButton from '../run/MakeSafeButton.vue';
import NextSteps from '../run/NextSteps.vue';
import ProgressBar from '../ui/ProgressBar.vue';
import StatusBadge from '../ui/StatusBadge.vue';
import { benchText } from '../../shared/wording/words.ts';

const { view } = defineProps<{ view: LiveView }>();

const progress = computed(() => {
  const { campaign, figures, secondsLeft, state, finishing } = view;
  if (finishing) {
    const doing = figures.verifying ? 'Judging the model' : `Final model: ${finishing.doing}`;
    return { share: finishing.share, text: `The bench is done. ${doing}` };
  }
  const { what, done, of, begun, all } = stageOf(campaign, figures);
  const left = secondsLeft !== undefined && state === 'running' ? ` · ${duration(secondsLeft)} left` : '';
  const leftOut = figures.verifying?.atRisk ? `, ${figures.verifying.atRisk} left out` : '';
  return { share: begun / all, text: `${what} ${done} of ${of}${leftOut}${left}` };
});
const speed = computed({ get: () => view.speed, set: (value) => void call('setSpeed', { speed: value }) });
const steerable = computed(() => view.state === 'running' || view.state === 'paused');
</script>

<template>
  <div class="row wrap">
    <h1 class="clip" :title="view.campaign.name">{{ view.campaign.name }}</h1>
    <span class="muted clip fill">{{ benchText(view.campaign) }}</span>
    <span class="clip stage" :title="progress.text">{{ progress.text }}</span>
    <ProgressBar
      v-if="!view.figures.ending"
      :share="progress.share"
      :label="view.finishing ? 'Final model' : 'Sections done'"
    />
    <template v-if="view.figures.ending">
      <StatusBadge :status="view.figures.ending.outcome" />
      <NextSteps :id="view.id" :campaign="view.campaign" :figures="view.figures" brief />
      <MakeSafeButton v-if="view.clock === 'real'" :id="view.id" />
      <button class="primary" @click="review(view.id)">Review and export</button>
    </template>
    <button
      v-else-if="view.finishing && !view.figures.verifying"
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
        title="Go back to the safe point by a checked way, then make the bench safe"
        @click="call('stop')"
      >
        <Square /> Stop
      </button>
    </template>
  </div>
</template>

<style scoped>
h1 {
  flex: 1 1 120px;
  max-width: max-content;
}
.stage {
  max-width: 40%;
}
.wide {
  width: 100px;
}
</style>
