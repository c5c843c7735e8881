<script setup lang="ts">
import { ShieldCheck } from '@lucide/vue';
import type { Campaign } from '../../shared/settings/campaign.ts';
import { makeSafe, makingSafe } from './making-safe.ts';

const { id = undefined, campaign = undefined } = defineProps<{ id?: string; campaign?: Campaign }>();
const emit = defineEmits<{ done: [] }>();

async function press(): Promise<void> {
  await makeSafe({ id, campaign });
  emit('done');
}
</script>

<template>
  <button
    title="Send the bench to its safe state, and read that back"
    :aria-busy="makingSafe > 0"
    @click="press"
  >
    <ShieldCheck /> Make safe
  </button>
</template>
