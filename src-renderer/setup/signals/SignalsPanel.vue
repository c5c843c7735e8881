<script setup lang="ts">
import { computed, shallowRef } from 'vue';
import { titled, type Station } from '../draft/devices.ts';
import DraftField from '../form/DraftField.vue';
import FieldTable from '../form/FieldTable.vue';
import FormPanel from '../form/FormPanel.vue';
import { assignments } from '../form/notations.ts';
import { draft } from '../store.ts';
import { controlColumns, signalColumns, signalRows, type Picking } from './signal-rows.ts';
import SignalDialog from './SignalDialog.vue';

const { station } = defineProps<{ station: Station }>();

const picking = shallowRef<Picking>();
const rows = computed(() => signalRows(draft.value, station, (wish) => (picking.value = wish)));
const others = computed(() =>
  station.field('others', 'Other signals of the frames that are sent', {
    notation: assignments,
    placeholder: 'their start values',
    hint: 'Constants and further counters: Mode = 2; Alive = count',
  }),
);
</script>

<template>
  <FormPanel :title="titled(station, 'Signals')">
    <FieldTable v-if="rows.channels.length > 0" :columns="signalColumns" :rows="rows.channels" />
    <FieldTable :columns="controlColumns" :rows="rows.controls" />
    <DraftField v-if="station.device.driver === 'can'" :field="others" />
    <SignalDialog v-if="picking" :station="station" :picking="picking" @close="picking = undefined" />
    <template #hint>
      A value is the signal’s own × <b>scale</b> + <b>offset</b>. <b>Enable</b> switches the rig on, and is
      read back, from its <b>status</b> if it has one. The <b>heartbeat</b> counts on with every
      {{ station.device.driver === 'can' ? 'frame' : 'sample' }}, and the device must go safe by itself once
      it has stood still for the <b>watchdog time</b>. A <b>trip status</b> that is set ends the run.
      <template v-if="station.device.driver === 'xcp'"
        >After the safe state, the ECU gets back the values that it had.</template
      >
    </template>
  </FormPanel>
</template>
