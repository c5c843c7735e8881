<script setup lang="ts">
import { computed } from 'vue';
import { channelLabel } from '../../../shared/settings/roles.ts';
import { wiredIn } from '../draft/roles.ts';
import FieldGrid from '../form/FieldGrid.vue';
import { channelTitle, type Field } from '../form/fields.ts';
import FormPanel from '../form/FormPanel.vue';
import { draft, stations } from '../store.ts';

const fields = computed(() =>
  wiredIn(draft.value).map(({ role, i, channel }): Field => ({
    path: [role, i, 'device'],
    label: channelTitle(channel, role, i),
    name: `${channelLabel(role, i)} device`,
    options: stations.value.map(({ k, title }) => [k, title]),
  })),
);
</script>

<template>
  <FormPanel title="The device of each channel"><FieldGrid :fields="fields" :columns="5" /></FormPanel>
</template>
