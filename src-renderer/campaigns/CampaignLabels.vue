<script setup lang="ts">
import { Pencil } from '@lucide/vue';
import { computed } from 'vue';
import type { CampaignCard } from '../../shared/api/views.ts';
import { originFacts } from '../../shared/wording/origin.ts';
import { correct } from './correcting.ts';

const { card } = defineProps<{ card: CampaignCard }>();

const facts = computed(() => originFacts({ made: card.figures?.made, meta: card.campaign?.meta }));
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
      @click="correct('labels', card.id)"
    >
      <Pencil /> Edit labels…
    </button>
  </div>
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
