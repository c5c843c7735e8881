<script setup lang="ts">
import { onUnmounted } from 'vue';
import MetaFields from '../../ui/MetaFields.vue';
import FormPanel from '../form/FormPanel.vue';
import { keyOf } from '../draft/paths.ts';
import { draft, shownFields } from '../store.ts';

// The fields say themselves what is wrong with them.
const field = Symbol();
shownFields.set(field, keyOf(['meta']));
onUnmounted(() => shownFields.delete(field));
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
