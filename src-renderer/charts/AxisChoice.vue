<script setup lang="ts">
// The two inputs that a map is drawn over. `same` names the vertical axis when they are one.
defineProps<{ inputs: { name: string }[]; same: string }>();
const x = defineModel<number>('x', { required: true });
const y = defineModel<number>('y', { required: true });
</script>

<template>
  <select v-model="y" aria-label="Input on the vertical axis">
    <option v-for="(input, i) in inputs" :key="i" :value="i">{{ i === x ? same : input.name }}</option>
  </select>
  <span class="muted small">over</span>
  <select v-model="x" aria-label="Input on the horizontal axis">
    <option v-for="(input, i) in inputs" :key="i" :value="i">{{ input.name }}</option>
  </select>
</template>

<style scoped>
select {
  width: min(90px, 7vw);
}
</style>
