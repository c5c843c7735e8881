<script setup lang="ts">
import { Plus, X } from '@lucide/vue';
import { computed } from 'vue';
import { META_LENGTHS } from '../../shared/settings/meta.ts';
import { problemIn, type MetaRow } from './meta-rows.ts';

const rows = defineModel<MetaRow[]>({ default: () => [] });
const problem = computed(() => problemIn(rows.value));
</script>

<template>
  <div class="stack labels">
    <div v-for="(row, k) in rows" :key="k" class="label">
      <input
        v-model="row.name"
        :maxlength="META_LENGTHS.name"
        placeholder="Name"
        :aria-label="`Label ${k + 1}`"
        :aria-invalid="problem?.row === row"
      />
      <textarea
        v-model="row.text"
        :maxlength="META_LENGTHS.text"
        :rows="Math.min(4, row.text.split('\n').length)"
        placeholder="Text"
        :aria-label="`Text of label ${k + 1}`"
      />
      <button
        class="quiet"
        title="Remove"
        :aria-label="`Remove label ${k + 1}`"
        @click="rows = rows.toSpliced(k, 1)"
      >
        <X />
      </button>
    </div>
    <p v-if="problem" class="alarm small" role="alert">{{ problem.message }}</p>
    <button class="quiet small add" @click="rows = [...rows, { name: '', text: '' }]">
      <Plus /> Add a label
    </button>
  </div>
</template>

<style scoped>
.labels {
  gap: 4px;
}
.label {
  display: grid;
  grid-template-columns: minmax(0, 1fr) minmax(0, 2fr) auto;
  gap: 4px;
}
input {
  height: auto;
}
textarea {
  resize: none;
}
.add {
  align-self: start;
}
</style>
