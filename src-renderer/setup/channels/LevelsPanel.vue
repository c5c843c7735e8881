<script setup lang="ts">
import { computed } from 'vue';
import { channelLabel } from '../../../shared/settings/roles.ts';
import { channelTitle, fieldsUnder } from '../form/fields.ts';
import FieldTable from '../form/FieldTable.vue';
import FormPanel from '../form/FormPanel.vue';
import { levels } from '../form/notations.ts';
import { draft } from '../store.ts';

const columns = [{ title: 'Input', width: 104 }, { title: 'Levels' }, { title: 'Least hold', width: 160 }];
const rows = computed(() =>
  draft.value.inputs.map((input, i) => {
    const field = fieldsUnder(['inputs', i], channelLabel('inputs', i));
    return [
      channelTitle(input, 'inputs', i),
      field('levels', 'levels', {
        notation: levels,
        unit: input.unit,
        placeholder: 'any value in its range',
      }),
      field('minHoldMs', 'least hold', { unit: 'ms', placeholder: 'none' }),
    ];
  }),
);
</script>

<template>
  <FormPanel title="Levels and holds">
    <FieldTable :columns="columns" :rows="rows" />
    <template #hint>
      <b>Levels</b> are the only values that an input takes, such as the gears <code>1; 2; 3</code>. The
      <b>least hold</b> is the least time between two changes. Only the safe state overrules it.
    </template>
  </FormPanel>
</template>
