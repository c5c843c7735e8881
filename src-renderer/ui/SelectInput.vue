<script setup lang="ts" generic="Value">
defineProps<{ options: readonly (readonly [value: Value, label: string])[] }>();
const model = defineModel<Value>();
</script>

<template>
  <select v-model="model">
    <option v-for="([value, label], i) in options" :key="i" :value="value">{{ label }}</option>
  </select>
</template>
