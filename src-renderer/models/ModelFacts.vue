<script setup lang="ts">
import { computed } from 'vue';
import { modelFacts, validationFacts, type ModelView } from '../../shared/model-view.ts';
import type { Validation } from '../../shared/validation.ts';
import { percent } from '../../shared/words.ts';
import AppPanel from '../ui/AppPanel.vue';

const {
  model,
  output,
  validation = undefined,
} = defineProps<{ model: ModelView; output: number; validation?: Validation }>();

const lists = computed(() => ({
  ...(validation && { Scores: validationFacts(validation.outputs[output], model.outputs[output].unit) }),
  Structure: modelFacts(model),
}));
</script>

<template>
  <div class="stack side">
    <AppPanel v-for="(facts, title) in lists" :key="title" :title="title" class="list">
      <dl class="facts small">
        <template v-for="[label, text] in facts" :key="label">
          <dt>{{ label }}</dt>
          <dd>{{ text }}</dd>
        </template>
      </dl>
    </AppPanel>
    <AppPanel title="Relevance of each regressor" scroll class="fill">
      <p v-for="{ label, share } in model.relevance[output]" :key="label" class="term small">
        <span class="clip" :title="label">{{ label }}</span>
        <span class="number">{{ percent(Math.round(100 * share) / 100) }}</span>
        <i :style="{ width: `${100 * share}%` }" />
      </p>
    </AppPanel>
  </div>
</template>

<style scoped>
.side {
  gap: 6px;
  min-height: 0;
}
.list {
  flex: none;
}
.term {
  display: grid;
  grid-template-columns: minmax(0, 1fr) auto;
  margin-bottom: 4px;
}
i {
  grid-column: 1 / -1;
  min-width: 1px;
  height: 4px;
  background: var(--muted);
}
</style>
