<script setup lang="ts">
import { Hand, Plug, Unplug } from '@lucide/vue';
import { computed, ref, watch } from 'vue';
import { driverLabels } from '../../../shared/settings/bench/devices.ts';
import { running } from '../../app/state.ts';
import { arming, launch } from '../../run/launch.ts';
import MakeSafeButton from '../../run/MakeSafeButton.vue';
import { deviceSoFar } from '../draft/devices.ts';
import { forConnecting, forManualMode } from '../draft/parts.ts';
import FormPanel from '../form/FormPanel.vue';
import { settings, stations } from '../store.ts';
import BenchReadings from './BenchReadings.vue';
import DeviceReadings from './DeviceReadings.vue';
import NeedsNote from './NeedsNote.vue';

const { starting } = defineProps<{ starting: boolean }>();

/** The place of the one device that is being read, or the whole bench. */
const tested = ref<number | 'bench'>();
const toggle = (what: number | 'bench') => (tested.value = tested.value === what ? undefined : what);

const connecting = computed(() => forConnecting(settings.value));
const rig = computed(() => connecting.value.campaign);
const byHand = computed(() => forManualMode(settings.value));
const listed = computed(() => stations.value.map((station) => ({ station, ...deviceSoFar(station) })));
const taken = computed(() => running.value || starting || arming.value !== undefined);

// Half of an address may be the whole of another device's, and a wrong bit rate disturbs a bus. So either ends the test.
const places = () =>
  stations.value
    .map(({ device: { driver, address, unitId, bitRate } }) => [driver, address, unitId, bitRate])
    .join();
watch([taken, places], () => (tested.value = undefined));

const note = computed(() => {
  if (running.value)
    return 'Not while a campaign is running. Make safe stops it only if it is on this bench.';
  if (taken.value) return 'Not while a run is being started.';
  return 'Tests read and move nothing. In manual mode you move the inputs, to find a safe point and a start region.';
});
</script>

<template>
  <FormPanel title="Connection test">
    <template v-for="{ station, device, obstacles } in listed" :key="station.k">
      <div class="row">
        <span class="clip fill">{{
          station.owner ? station.title : driverLabels[station.device.driver]
        }}</span>
        <button
          :disabled="tested !== station.k && (!device || taken)"
          :aria-label="`${tested === station.k ? 'End the test of' : 'Test'} device ${station.k + 1}`"
          :aria-describedby="`needs-${station.k}`"
          @click="toggle(station.k)"
        >
          <component :is="tested === station.k ? Unplug : Plug" /> {{ tested === station.k ? 'End' : 'Test' }}
        </button>
      </div>
      <NeedsNote :id="`needs-${station.k}`" what="This test needs" :obstacles="obstacles" />
      <DeviceReadings v-if="tested === station.k && device && !taken" :device="device" :station="station" />
    </template>
    <button
      :disabled="tested !== 'bench' && (!rig || taken)"
      aria-describedby="needs-rig"
      @click="toggle('bench')"
    >
      <component :is="tested === 'bench' ? Unplug : Plug" />
      {{ tested === 'bench' ? 'End the test' : 'Test the connection' }}
    </button>
    <BenchReadings v-if="tested === 'bench' && rig && !taken" :rig="rig" />
    <div class="row">
      <button
        class="half"
        :disabled="!byHand.campaign || running || starting"
        aria-describedby="needs-rig"
        @click="launch({ campaign: byHand.campaign!, manual: true })"
      >
        <Hand /> Manual mode
      </button>
      <MakeSafeButton v-if="rig && rig.bench.driver !== 'simulator'" :campaign="rig" class="half" />
    </div>
    <NeedsNote
      id="needs-rig"
      :what="rig ? 'Manual mode needs' : 'The connection test and manual mode need'"
      :obstacles="(rig ? byHand : connecting).obstacles"
    />
    <template #hint>{{ note }}</template>
  </FormPanel>
</template>

<style scoped>
.half {
  flex: 1;
}
</style>
