<script setup lang="ts">
import { CircleAlert, FlaskConical, Play } from '@lucide/vue';
import { computed } from 'vue';
import { counted } from '../../../shared/wording/format.ts';
import { benchTimeInWords, riskInWords } from '../../../shared/wording/words.ts';
import { running } from '../../app/state.ts';
import { launch } from '../../run/launch.ts';
import { forEstimating, forRehearsing, forRunning } from '../draft/parts.ts';
import { goToFirstMistake, marked, toFillIn } from '../form/marks.ts';
import { settings } from '../store.ts';

const starting = defineModel<'rehearsal' | 'run'>('starting');
const plan = computed(() => forEstimating(settings.value));
const obstacle = computed(() => (running.value ? 'A campaign is running. Stop it first.' : undefined));

async function begin(what: 'rehearsal' | 'run'): Promise<void> {
  if (starting.value) return;
  const rehearsal = what === 'rehearsal';
  const { campaign, obstacles } = (rehearsal ? forRehearsing : forRunning)(settings.value);
  if (!campaign) return goToFirstMistake(obstacles);
  starting.value = what;
  try {
    await launch({ campaign, rehearsal });
  } finally {
    starting.value = undefined;
  }
}

const buttons = [
  { what: 'rehearsal', label: 'Rehearse on a simulator', icon: FlaskConical },
  { what: 'run', label: 'Start', icon: Play },
] as const;
</script>

<template>
  <div class="row bar">
    <p v-if="plan" class="clip">
      <span class="muted">Bench time:</span> {{ benchTimeInWords(plan) }}, plus any retreats.
      <span class="muted risk">Risk:</span> {{ riskInWords(plan) }}
    </p>
    <span class="push" />
    <button v-if="marked.size > 0" class="danger" title="Go to the first" @click="goToFirstMistake()">
      <CircleAlert /> {{ counted(marked.size, 'field') }} to fix
    </button>
    <button v-else-if="toFillIn > 0" title="Go to the first" @click="goToFirstMistake()">
      {{ counted(toFillIn, 'field') }} to fill in
    </button>
    <p v-if="obstacle" id="obstacle" class="muted number">{{ obstacle }}</p>
    <button
      v-for="{ what, label, icon } in buttons"
      :key="what"
      :class="{ primary: what === 'run' }"
      :disabled="running"
      :aria-disabled="starting && true"
      :aria-busy="starting === what"
      :aria-describedby="obstacle && 'obstacle'"
      @click="begin(what)"
    >
      <component :is="icon" /> {{ starting === what ? 'Starting…' : label }}
    </button>
  </div>
</template>

<style scoped>
.bar {
  margin: 0 -8px -8px;
  padding: 6px 8px;
  border-top: 1px solid var(--line);
  background: var(--panel);
}
.risk {
  margin-left: 12px;
}
/* Not disabled while busy: that would drop the focus, which the arming dialog hands back when it closes. */
[aria-disabled='true'] {
  opacity: 0.6;
  cursor: progress;
}
</style>
