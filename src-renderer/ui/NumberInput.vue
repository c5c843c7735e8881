<script setup lang="ts">
// Not type="number": that reports a typo as an empty field, and changes its value under a scrolling wheel.
import { readNumber } from './entries.ts';
import ParsedInput from './ParsedInput.vue';

const model = defineModel<number | string>();
</script>

<template>
  <ParsedInput v-model="model" :read="readNumber" class="number" inputmode="decimal" />
</template>
