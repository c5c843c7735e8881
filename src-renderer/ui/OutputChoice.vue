<script setup lang="ts">
defineProps<{ outputs: { name: string }[] }>();
const chosen = defineModel<number>({ required: true });
</script>

<template>
  <select v-if="outputs.length > 1" v-model="chosen" aria-label="Output">
    <option v-for="({ name }, j) in outputs" :key="name" :value="j">{{ name }}</option>
  </select>
</template>

<style scoped>
select {
  max-width: 200px;
  text-overflow: ellipsis;
}
</style>
