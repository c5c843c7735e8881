<script setup lang="ts">
import { computed } from 'vue';
import { showingDefaults } from './bench-fields.ts';
import { SIDES } from './draft.ts';
import FieldGrid from './FieldGrid.vue';
import {
  benchField,
  channelLabel,
  channelTitle,
  fieldsUnder,
  scalingCells,
  scalingColumns,
} from './fields.ts';
import FieldTable from './FieldTable.vue';
import FormPanel from './FormPanel.vue';
import { draft } from './store.ts';

const columns = [
  { title: 'Channel', width: 160 },
  { title: 'Command, with {value} for the demand' },
  { title: 'Query' },
  ...scalingColumns,
];

const kind = 'text';
const rows = computed(() =>
  SIDES.flatMap((side) =>
    draft.value[side].map((channel, i) => {
      const field = fieldsUnder([side, i, 'wiring', 'scpi'], channelLabel(side, i));
      const templates =
        side === 'inputs'
          ? [
              field('set', 'command', { kind }),
              field('readBack', 'read-back query', { kind, placeholder: 'not read back' }),
            ]
          : [undefined, field('query', 'query', { kind })];
      return [channelTitle(channel, side, i), ...templates, ...scalingCells(field, channel.unit)];
    }),
  ),
);

const fields = showingDefaults('scpi', [
  benchField('arm', 'Arming commands', { kind: 'lines', placeholder: 'none', hint: 'One command a line.' }),
  benchField('safe', 'Safe commands', {
    kind: 'lines',
    placeholder: 'none',
    hint: 'The safe point follows them.',
  }),
  benchField('enableQuery', 'Enable query', { kind, placeholder: 'auto', hint: 'Gives 0 once it is off.' }),
  benchField('watchdog', 'Watchdog command', { kind, hint: 'With {ms} or {s} for its time.' }),
  benchField('errorQuery', 'Error query', { kind, hint: 'Without it, a rejected command goes unnoticed.' }),
  benchField('tripQuery', 'Trip query', { kind, hint: 'Anything but 0 ends the run.' }),
  benchField('identify', 'Identity query', { kind, hint: 'Must give constant text.' }),
  benchField('identity', 'Identity must contain', { kind, placeholder: 'anything' }),
  benchField('confirm', 'Confirmation query', { kind }),
  benchField('confirmReply', 'Confirming reply', { kind }),
]);
</script>

<template>
  <FormPanel title="SCPI commands">
    <FieldTable :columns="columns" :rows="rows" />
    <FieldGrid :fields="fields" :columns="5" />
  </FormPanel>
</template>
