<script setup lang="ts">
// After a run has ended badly: what happened, how the bench stands, and what can be done.
import { computed } from 'vue';
import { remedyFor } from '../../shared/wording/alarms.ts';
import type { Ending } from '../../shared/formats/journal.ts';
import { BY_HAND, safeStateInWords } from '../../shared/wording/safe-state.ts';
import type { LiveView } from '../../shared/api/views.ts';
import { onScreen } from '../../shared/wording/on-screen.ts';
import { review, screen, setUp } from '../app/state.ts';
import EditSettingsButton from '../campaigns/EditSettingsButton.vue';
import AppNotice from '../ui/AppNotice.vue';
import { ask, launch } from './launch.ts';
import MakeSafeButton from './MakeSafeButton.vue';

const { view } = defineProps<{ view: LiveView; ending: Ending; level: 'alarm' | 'warning' }>();
const emit = defineEmits<{ acknowledge: [] }>();

const safeState = computed(() => view.figures.safeState ?? 'unconfirmed');
const mayBeOn = computed(() => safeState.value === 'unconfirmed');
const remedy = computed(() => remedyFor(view.figures.alarm?.code));
const editable = computed(() => !mayBeOn.value && !view.manual && !remedy.value.settingsFirst);

function goOn(): void {
  const { id, campaign, figures } = view;
  if (figures.verifying) void ask('verify', { id, campaign, figures });
  else void launch({ campaign, resumeId: id, unsafeStart: figures.unsafeStart });
}
</script>

<template>
  <AppNotice :level="level" :class="{ loud: mayBeOn }">
    <strong v-if="mayBeOn">The bench did not confirm its safe state. {{ BY_HAND }}</strong>
    <dl class="facts left">
      <dt>What happened</dt>
      <dd>{{ onScreen(ending.reason) }}</dd>
      <dt>The bench</dt>
      <dd>{{ mayBeOn ? 'It may still be on.' : safeStateInWords({ safeState }) }} The data is kept.</dd>
      <dt>Next</dt>
      <dd>{{ remedy.next }}</dd>
    </dl>
    <template #actions>
      <div class="actions">
        <MakeSafeButton v-if="mayBeOn || safeState === 'sent'" :id="view.id" />
        <button v-else-if="view.manual" @click="screen = 'setup'">Go to Set-up</button>
        <button v-else-if="remedy.settingsFirst" @click="setUp(view.campaign)">Change the settings</button>
        <button v-else-if="view.figures.alarm && !view.figures.foreign?.alone" @click="goOn">
          {{ view.figures.verifying ? 'Verify again…' : 'Resume the run' }}
        </button>
        <button
          v-if="remedy.rigMayHaveChanged && !mayBeOn"
          @click="launch({ campaign: view.campaign, resumeId: view.id, rigChanged: true })"
        >
          Resume as a changed rig
        </button>
        <EditSettingsButton v-if="editable" :id="view.id" />
        <button @click="review(view.id)">See the traces</button>
        <button @click="emit('acknowledge')">Acknowledge</button>
      </div>
    </template>
  </AppNotice>
</template>

<style scoped>
.facts {
  gap: 0 12px;
}
.actions {
  display: flex;
  flex-wrap: wrap;
  justify-content: end;
  max-width: 30vw;
  gap: 6px;
}
.loud {
  border-width: 3px;
}
.loud strong {
  display: block;
  font-size: 18px;
}
</style>
