<script setup lang="ts">
import { Plug, Unplug } from '@lucide/vue';
import { computed, ref, watch } from 'vue';
import { running } from '../app/state.ts';
import { arming } from '../run/launch.ts';
import MakeSafeButton from '../run/MakeSafeButton.vue';
import BenchReadings from './BenchReadings.vue';
import { rigOf } from './checking.ts';
import FormPanel from './FormPanel.vue';
import { draft, settings } from './store.ts';

const { starting } = defineProps<{ starting: boolean }>();

const on = ref(false);
const rig = computed(() => rigOf(settings.value));
const taken = computed(() => running.value || starting || arming.value !== undefined);

// Half of an address may be the whole of another device's, so a change of device ends the test.
watch(
  [taken, () => draft.value.bench.driver, () => draft.value.bench.address, () => draft.value.bench.unitId],
  () => (on.value = false),
);

const note = computed(() => {
  if (running.value) return 'Not while a campaign is running.';
  return rig.value
    ? 'The test reads every channel and moves nothing.'
    : 'Needs the bench and its channels filled in.';
});
</script>

<template>
  <FormPanel title="Connection test">
    <button :disabled="!on && (!rig || taken)" @click="on = !on">
      <component :is="on ? Unplug : Plug" /> {{ on ? 'End the test' : 'Test the connection' }}
    </button>
    <MakeSafeButton v-if="rig && rig.bench.driver !== 'simulator'" :campaign="rig" />
    <BenchReadings v-if="on && rig && !taken" :rig="rig" />
    <template #hint>{{ note }}</template>
  </FormPanel>
</template>
