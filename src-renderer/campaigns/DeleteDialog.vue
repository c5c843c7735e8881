<script setup lang="ts">
import { computed } from 'vue';
import type { CampaignCard } from '../../shared/api/views.ts';
import { counted } from '../../shared/wording/format.ts';
import { metaFacts } from '../../shared/wording/origin.ts';
import { benchText, dateText, statusLabels } from '../../shared/wording/words.ts';
import AppDialog from '../ui/AppDialog.vue';
import AppNotice from '../ui/AppNotice.vue';

const { card } = defineProps<{ card: CampaignCard; mayBeOn: boolean }>();
const emit = defineEmits<{ close: []; confirmed: [] }>();

const facts = computed(() => [
  ['Started', dateText(card.figures?.startedAt)],
  ['Status', statusLabels[card.status]],
  ...(card.campaign ? [['Bench', benchText(card.campaign)]] : []),
  ...metaFacts(card.campaign?.meta),
  ['Folder', card.id],
]);
</script>

<template>
  <AppDialog :title="`Delete “${card.name}”?`" @close="emit('close')">
    <dl class="facts left">
      <template v-for="([label, text], k) in facts" :key="k">
        <dt>{{ label }}</dt>
        <dd>{{ text }}</dd>
      </template>
    </dl>
    <p>
      This erases its {{ card.figures ? counted(card.figures.samples, 'sample') : 'samples' }}, its model with
      all verifications and validations, its settings and its notes. It cannot be undone. Exported files stay.
    </p>
    <p v-if="card.linked">To keep the files, cancel and press Remove from the list.</p>
    <AppNotice v-if="mayBeOn" level="alarm">Its bench may still be on. Make it safe first.</AppNotice>
    <template #actions><button class="danger" @click="emit('confirmed')">Delete for good</button></template>
  </AppDialog>
</template>
