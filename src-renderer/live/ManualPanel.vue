<script setup lang="ts">
// Moves the inputs in manual mode, and hands what has been found to Set-up.
import { computed } from 'vue';
import { Domain } from '../../shared/rig/domain.ts';
import { conditionText, holdText } from '../../shared/wording/arming.ts';
import { extentText } from '../../shared/wording/covers.ts';
import type { LiveView } from '../../shared/api/views.ts';
import { call } from '../app/client.ts';
import { inform } from '../app/messages.ts';
import { inputsNamedIn } from '../charts/forbidden.ts';
import { takeSafePoint, takeStartRegion } from '../setup/taking.ts';
import { draft } from '../setup/store.ts';
import AppPanel from '../ui/AppPanel.vue';
import ManualLevels from './ManualLevels.vue';
import ManualSlider from './ManualSlider.vue';

const { view, manual } = defineProps<{ view: LiveView; manual: NonNullable<LiveView['manual']> }>();

const at = computed(() => view.latest?.demand);
const retreating = computed(() => view.section?.kind === 'retreat');
const steerable = computed(() => view.state === 'running' && !retreating.value && at.value !== undefined);
/** A point that the inputs are only passing says nothing of where the rig can rest. */
const resting = computed(() => steerable.value && at.value?.every((value, i) => value === manual.target[i]));
/** A run that has failed may have done so anywhere in the range. */
const vouched = computed(
  () => !retreating.value && !view.halted && manual.visited.some(({ min, max }) => min < max),
);

const { inputs, envelope = [] } = view.campaign;
const conditions = envelope.map((text) => ({
  text,
  domain: new Domain({ inputs, envelope: [text] }),
  named: inputsNamedIn({ inputs }, text),
}));
const heldBack = computed(() => {
  const broken = conditions.filter(({ domain }) => !domain.inEnvelope(manual.target));
  if (!steerable.value || broken.length === 0) return undefined;
  const short = inputs.filter(
    (_, i) => at.value?.[i] !== manual.target[i] && broken.some(({ named }) => named.includes(i)),
  );
  return `The envelope holds ${short.map(({ name }) => name).join(' and ')} back: ${broken.map(({ text }) => conditionText(text)).join('; ')}.`;
});

const steer = (i: number, value: number) =>
  call('steer', { to: view.campaign.inputs.map((_, other) => (other === i ? value : null)) });
</script>

<template>
  <AppPanel title="Inputs, by hand" scroll>
    <template #tools>
      <button class="small" :disabled="!steerable || resting" @click="call('steer', { to: at ?? [] })">
        Hold here
      </button>
    </template>
    <div class="stack">
      <component
        :is="input.levels ? ManualLevels : ManualSlider"
        v-for="(input, i) in view.campaign.inputs"
        :key="input.name"
        class="control"
        :input="input"
        :target="manual.target[i]"
        :now="at?.[i]"
        :disabled="!steerable"
        @steer="steer(i, $event)"
      >
        <template v-if="input.minHoldMs">Each value is {{ holdText(input) }}. </template>
        <template v-if="manual.visited[i]">
          Visited {{ extentText(manual.visited[i], undefined, 4) }}.
        </template>
      </component>
      <p v-if="heldBack" class="warning" role="status">{{ heldBack }}</p>
      <p v-if="retreating" class="warning" role="status">
        A limit was crossed. The inputs are going back to the safe point.
      </p>
      <button :disabled="!resting" @click="inform(takeSafePoint(draft, view.campaign, at!))">
        Take this point as the safe point
      </button>
      <div class="row wrap">
        <button :disabled="!vouched" @click="inform(takeStartRegion(draft, view.campaign, manual.visited))">
          Take the visited range as the start region
        </button>
        <button
          :disabled="!steerable"
          title="Forget the range, and begin at this point"
          @click="call('forgetVisited')"
        >
          Begin anew
        </button>
      </div>
      <p class="muted small">
        Both go to Set-up, for the next run. The range begins anew after a violation. A run moves all inputs
        at once, so visit the corners of the range too, and wait there until the outputs have settled.
      </p>
    </div>
  </AppPanel>
</template>

<style scoped>
.control {
  gap: 3px;
  min-width: 0;
  padding: 2px 0 6px;
  border: 0;
  border-bottom: 1px solid var(--grid);
}
</style>
