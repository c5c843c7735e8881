<script setup lang="ts">
import { computed } from 'vue';
import { showingDefaults } from '../device/bench-fields.ts';
import { titled, type Station } from '../draft/devices.ts';
import FieldGrid from '../form/FieldGrid.vue';
import { fieldsUnder, scalingCells, scalingColumns } from '../form/fields.ts';
import FieldTable from '../form/FieldTable.vue';
import FormPanel from '../form/FormPanel.vue';

const { station } = defineProps<{ station: Station }>();

const columns = [
  { title: 'Channel', width: 130 },
  { title: 'Command, with {value} for the demand' },
  { title: 'Query' },
  { title: 'Which value', width: 80 },
  ...scalingColumns,
];

const kind = 'text';
const rows = computed(() =>
  station.channels.map(({ side, path, title, owner, channel }) => {
    const field = fieldsUnder(path, owner);
    const templates =
      side === 'inputs'
        ? [
            field('set', 'command', { kind }),
            field('readBack', 'read-back query', { kind, placeholder: 'not read back' }),
          ]
        : [undefined, field('query', 'query', { kind })];
    return [
      title,
      ...templates,
      field('field', 'value of the reply', { placeholder: 'the only' }),
      ...scalingCells(field, channel.unit),
    ];
  }),
);

const fields = computed(() =>
  showingDefaults('scpi', [
    station.field('setup', 'Set-up commands', { kind: 'lines', hint: 'Sent on every new connection.' }),
    station.field('arm', 'Arming commands', {
      kind: 'lines',
      placeholder: 'none',
      hint: 'One command a line.',
    }),
    station.field('safe', 'Safe commands', {
      kind: 'lines',
      placeholder: 'none',
      hint: 'The safe point follows them.',
    }),
    station.field('enableQuery', 'Enable query', {
      kind,
      placeholder: 'auto',
      hint: 'Gives 0 once it is off.',
    }),
    station.field('watchdog', 'Watchdog command', { kind, hint: 'With {ms} or {s} for its time.' }),
    station.field('errorQuery', 'Error query', {
      kind,
      hint: 'Without it, a rejected command goes unnoticed.',
    }),
    station.field('tripQuery', 'Trip query', { kind, hint: 'Anything but 0 ends the run.' }),
    station.field('identify', 'Identity query', { kind, hint: 'Must give constant text.' }),
    station.field('identity', 'Identity must contain', { kind, placeholder: 'anything' }),
    station.field('confirm', 'Confirmation query', { kind }),
    station.field('confirmReply', 'Confirming reply', { kind }),
  ]),
);
</script>

<template>
  <FormPanel :title="titled(station, 'SCPI commands')">
    <FieldTable v-if="rows.length > 0" :columns="columns" :rows="rows" />
    <FieldGrid :fields="fields" :columns="6" />
  </FormPanel>
</template>
