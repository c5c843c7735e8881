<script setup lang="ts">
import { readLags, type Entry } from './entries.ts';
import ParsedInput from './ParsedInput.vue';

const model = defineModel<number[] | string>();
const write = (lags: Entry<number[]>) => (Array.isArray(lags) ? lags.join(', ') : (lags ?? ''));
</script>

<template>
  <ParsedInput v-model="model" :read="readLags" :write="write" />
</template>
