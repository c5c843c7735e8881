<script setup lang="ts">
import MetaFields from '../../ui/MetaFields.vue';
import FormPanel from '../form/FormPanel.vue';
import { showsMistakes } from '../form/marks.ts';
import { draft } from '../store.ts';

// The fields say themselves what is wrong with them.
showsMistakes(
  () => ['meta'],
  () => 'Labels',
);
</script>

<template>
  <FormPanel title="Labels">
    <MetaFields v-model="draft.labels" />
    <template #hint>
      A <b>label</b> is a text of your own, such as the unit’s serial number or the operator. It goes into the
      journal, the model, the report and every export, and the lists can be searched for it.
    </template>
  </FormPanel>
</template>
