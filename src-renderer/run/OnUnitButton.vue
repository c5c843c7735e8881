<script setup lang="ts">
import { BadgeCheck } from '@lucide/vue';
import { ref } from 'vue';
import type { Campaign } from '../../shared/settings/campaign.ts';
import { running } from '../app/state.ts';
import OnUnitDialog from './OnUnitDialog.vue';

defineProps<{ id: string; name: string; campaign?: Campaign }>();
const open = ref(false);
</script>

<template>
  <button class="fixed" :disabled="running" @click="open = true">
    <BadgeCheck /> Verify on another unit…
  </button>
  <OnUnitDialog v-if="open" :id="id" :name="name" :own="campaign" @close="open = false" />
</template>

<style scoped>
.fixed {
  flex: none;
}
</style>
