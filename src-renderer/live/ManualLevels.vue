<script setup lang="ts">
// One input with levels, in manual mode.
import type { Input } from '../../shared/settings/campaign.ts';
import { exact } from '../../shared/wording/format.ts';

const { now = undefined } = defineProps<{ input: Input; target: number; now?: number; disabled: boolean }>();
const emit = defineEmits<{ steer: [value: number] }>();
</script>

<template>
  <fieldset class="stack" :disabled="disabled" :aria-label="input.name">
    <div class="row">
      <strong class="clip">{{ input.name }}</strong>
      <span class="number push">{{ exact(now ?? NaN, input.unit) }}</span>
    </div>
    <div class="row wrap">
      <button
        v-for="level in input.levels?.toSorted((a, b) => a - b)"
        :key="level"
        :class="{ primary: level === target }"
        :aria-pressed="level === target"
        :aria-label="`${input.name} ${exact(level)}`"
        @click="emit('steer', level)"
      >
        {{ exact(level) }}
      </button>
    </div>
    <p class="muted small"><slot /></p>
  </fieldset>
</template>

<style scoped>
button {
  min-width: 40px;
}
</style>
