<script setup lang="ts">
// Reads the campaigns' models, and overlays those that there are.
import { computed } from 'vue';
import { useQuery } from '../app/query.ts';
import type { Series } from '../charts/series.ts';
import AppNotice from '../ui/AppNotice.vue';
import OverlayBoard from './OverlayBoard.vue';

const { peers } = defineProps<{
  peers: { id: string; label: string; style: Pick<Series, 'tone' | 'dash'> }[];
}>();

const queries = peers.map(({ id }) => useQuery('model', () => ({ id })));
const read = computed(() => queries.every(({ result, error }) => result.value ?? error.value));
const errors = computed(() => queries.flatMap(({ error }) => error.value ?? []));
const units = computed(() =>
  peers.flatMap(({ id, label, style }, n) => {
    const model = queries[n].result.value;
    return model ? { id, label, style, model } : [];
  }),
);
</script>

<template>
  <AppNotice v-for="text in errors" :key="text" level="warning">{{ text }}</AppNotice>
  <p v-if="!read" class="empty" aria-busy="true">Reading the models…</p>
  <OverlayBoard v-else-if="units.length > 0" :units="units" />
</template>
