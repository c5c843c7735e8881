<script setup lang="ts">
import { readText } from './entries.ts';
import ParsedInput from './ParsedInput.vue';

const model = defineModel<string>();
</script>

<template>
  <ParsedInput v-model="model" :read="readText" />
</template>
