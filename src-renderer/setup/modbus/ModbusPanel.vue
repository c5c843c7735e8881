<script setup lang="ts">
import { computed } from 'vue';
import { titled, type Station } from '../draft/devices.ts';
import FieldTable from '../form/FieldTable.vue';
import FormPanel from '../form/FormPanel.vue';
import { draft } from '../store.ts';
import { modbusRows, registerColumns, wordColumns } from './modbus-rows.ts';

const { station } = defineProps<{ station: Station }>();
const rows = computed(() => modbusRows(draft.value, station));
</script>

<template>
  <FormPanel :title="titled(station, 'Register map')">
    <FieldTable :columns="registerColumns" :rows="rows.registers" />
    <FieldTable :columns="wordColumns" :rows="rows.words" />
    <template #hint>
      <b>Addresses</b> count from zero: a manual’s 40001 is holding register 0. Hexadecimal is written
      <code>0x1F</code>. A value is the register × <b>scale</b> + <b>offset</b>. <b>Enable</b> switches the
      rig on, and is read back, from its <b>status</b> if it has one; steps are written
      <code>6, wait 200, coil 3 = 1, 15</code>. The <b>heartbeat</b> changes with every sample, and the device
      must go safe by itself once it has stood still for the <b>watchdog time</b>. A masked bit of the
      <b>trip status</b> ends the run.
    </template>
  </FormPanel>
</template>
