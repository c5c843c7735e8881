<script setup lang="ts">
import { computed } from 'vue';
import { channelLabel } from '../../../shared/settings/roles.ts';
import { channelTitle, formulaField } from '../form/fields.ts';
import FieldTable from '../form/FieldTable.vue';
import FormPanel from '../form/FormPanel.vue';
import { draft } from '../store.ts';

const columns = [{ title: 'Output', width: 104 }, { title: 'Formula' }];
const rows = computed(() =>
  draft.value.outputs.flatMap((output, j) => {
    const field = formulaField(
      ['outputs', j, 'formula'],
      `${channelLabel('outputs', j)} formula`,
      'such as before - after',
    );
    return output.formula === undefined ? [] : [[channelTitle(output, 'outputs', j), field]];
  }),
);
</script>

<template>
  <FormPanel v-if="rows.length > 0" title="Computed outputs">
    <FieldTable :columns="columns" :rows="rows" />
    <template #hint>
      A <b>formula</b> has the names of any channels, numbers with a decimal point, <code>+ - * / ^</code>,
      brackets, <code>abs sqrt exp log min max</code> and <code>curve(x, [x1, x2], [y1, y2])</code>.
      <code>rate(x, 500)</code> is the change of x a second over the last 500 ms, and
      <code>mean(x, 500)</code> its mean.
    </template>
  </FormPanel>
</template>
