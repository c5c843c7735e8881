<script setup lang="ts">
import { axisTitle } from '../../../shared/wording/words.ts';
import { about } from '../../app/state.ts';
import { blankDraft, draftOf } from '../draft/draft.ts';
import type { Draft } from '../draft/types.ts';

const emit = defineEmits<{ choose: [draft: Draft] }>();
</script>

<template>
  <div class="templates">
    <template v-for="example in about?.examples" :key="example.name">
      <button @click="emit('choose', draftOf(example))">{{ example.name }}</button>
      <p class="muted">
        Moves {{ example.inputs.map(axisTitle).join(', ') }}; learns
        {{ example.outputs.map(axisTitle).join(', ') }}
      </p>
    </template>
    <button @click="emit('choose', blankDraft())">From nothing</button>
    <p class="muted">An empty form for your own rig</p>
  </div>
</template>

<style scoped>
.templates {
  display: grid;
  grid-template-columns: auto 1fr;
  align-items: center;
  gap: 8px 12px;
  color: var(--ink);
  text-align: left;
}
</style>
