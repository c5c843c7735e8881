<script setup lang="ts">
import { computed } from 'vue';
import { SIDES } from '../../shared/settings/bench/devices.ts';
import FieldGrid from './FieldGrid.vue';
import { channelLabel, channelTitle, type Field } from './fields.ts';
import FormPanel from './FormPanel.vue';
import { draft, stations } from './store.ts';

const fields = computed(() =>
  SIDES.flatMap((side) =>
    draft.value[side].map((channel, i): Field => ({
      path: [side, i, 'device'],
      label: channelTitle(channel, side, i),
      name: `${channelLabel(side, i)} device`,
      options: stations.value.map(({ k, title }) => [k, title]),
    })),
  ),
);
</script>

<template>
  <FormPanel title="The device of each channel"><FieldGrid :fields="fields" :columns="5" /></FormPanel>
</template>
