<script setup lang="ts">
import { live, screen } from '../app/state.ts';
import LiveBoard from './LiveBoard.vue';
</script>

<template>
  <LiveBoard v-if="live" :key="live.id" :view="live" />
  <div v-else class="empty">
    <h1>Nothing is running</h1>
    <p>Start an example or resume a campaign from the list, or set up your own rig.</p>
    <div class="row">
      <button @click="screen = 'campaigns'">Go to the list</button>
      <button @click="screen = 'setup'">Set up a campaign</button>
    </div>
  </div>
</template>
