<script setup lang="ts">
import FieldTable from './FieldTable.vue';
import FormPanel from './FormPanel.vue';
import { registerColumns, registerRows, wordColumns, wordRows } from './modbus-rows.ts';
import { draft } from './store.ts';
</script>

<template>
  <FormPanel title="Register map">
    <FieldTable :columns="registerColumns" :rows="registerRows(draft)" />
    <FieldTable :columns="wordColumns" :rows="wordRows(draft)" />
    <template #hint>
      <b>Addresses</b> count from zero: a manual’s 40001 is holding register 0. Hexadecimal is written
      <code>0x1F</code>. A value is the register × <b>scale</b> + <b>offset</b>. <b>Enable</b> switches the
      rig on, and is read back, from its <b>status</b> if it has one. The <b>heartbeat</b> changes with every
      sample, and the device must go safe by itself once it has stood still for the <b>watchdog time</b>. A
      masked bit of the <b>trip status</b> ends the run.
    </template>
  </FormPanel>
</template>
