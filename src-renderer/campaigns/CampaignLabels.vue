<script setup lang="ts">
import { Pencil } from '@lucide/vue';
import { computed, ref } from 'vue';
import type { CampaignCard } from '../../shared/api/views.ts';
import { originFacts } from '../../shared/wording/origin.ts';
import { call } from '../app/client.ts';
import AppDialog from '../ui/AppDialog.vue';
import { metaOf, problemIn, rowsOf, type MetaRow } from '../ui/meta-rows.ts';
import MetaFields from '../ui/MetaFields.vue';

const { card } = defineProps<{ card: CampaignCard }>();
const emit = defineEmits<{ changed: [] }>();

const facts = computed(() => originFacts({ made: card.figures?.made, meta: card.campaign?.meta }));
const edited = ref<MetaRow[]>();

async function save(rows: MetaRow[]): Promise<void> {
  await call('correctMeta', { id: card.id, meta: metaOf(rows) ?? {} });
  edited.value = undefined;
  emit('changed');
}
</script>

<template>
  <dl v-if="facts.length > 0" class="facts origin">
    <template v-for="([label, text], k) in facts" :key="k">
      <dt>{{ label }}</dt>
      <dd>{{ text }}</dd>
    </template>
  </dl>
  <div class="row">
    <button
      :disabled="card.status === 'running'"
      title="Texts such as a serial number. They can be changed once the run has ended."
      @click="edited = rowsOf(card.campaign?.meta)"
    >
      <Pencil /> Edit labels…
    </button>
  </div>
  <AppDialog v-if="edited" :title="`Labels of “${card.name}”`" @close="edited = undefined">
    <MetaFields v-model="edited" />
    <p class="muted">
      The model, the report and later exports get the new labels. The journal keeps the old ones too.
    </p>
    <template #actions>
      <button class="primary" :disabled="!!problemIn(edited)" @click="save(edited)">Save labels</button>
    </template>
  </AppDialog>
</template>

<style scoped>
.origin {
  grid-template-columns: minmax(0, 1fr) minmax(0, 2fr);
}
.origin > * {
  overflow-wrap: anywhere;
  white-space: pre-wrap;
}
</style>
