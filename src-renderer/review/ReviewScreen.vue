<script setup lang="ts">
import { computed } from 'vue';
import { live, reviewed, screen } from '../app/state.ts';
import CampaignReview from './CampaignReview.vue';
import CompareBoard from './CompareBoard.vue';

const id = computed(() => reviewed.value.at(0) ?? live.value?.id);
</script>

<template>
  <div class="screen">
    <CompareBoard v-if="reviewed.length > 1" :key="reviewed.join()" :ids="reviewed" />
    <CampaignReview v-else-if="id" :id="id" :key="id" />
    <div v-else class="empty">
      <h1>No campaign is open</h1>
      <p>Open one from the list, or tick several there to compare them.</p>
      <button @click="screen = 'campaigns'">Go to the list</button>
    </div>
  </div>
</template>
