<script setup lang="ts">
import { computed } from 'vue';
import {
  coverFacts,
  modelFacts,
  periodOf,
  readingFacts,
  validationFacts,
  type ModelView,
} from '../../shared/api/model-view.ts';
import type { Check, Validation } from '../../shared/formats/validation.ts';
import { exact } from '../../shared/wording/format.ts';
import { originFacts } from '../../shared/wording/origin.ts';
import { standingVerdicts } from '../../shared/figures/standing.ts';
import { misses } from '../../shared/figures/verdict.ts';
import { errorText, verdictInWords } from '../../shared/wording/verdict.ts';
import { dateText, percent } from '../../shared/wording/words.ts';
import AppPanel from '../ui/AppPanel.vue';

const {
  model,
  output,
  validation = undefined,
} = defineProps<{ model: ModelView; output: number; validation?: Validation | Check }>();

const verdict = computed(() => standingVerdicts(model.checks).at(0));

/** The scores stand beside other views too, which do not show the validation's warnings. */
const doubt = computed(() => {
  if (validation?.fitted) return 'These scores are on rows that the model was fitted to, and flatter it.';
  return validation && 'outdated' in validation && validation.outdated
    ? 'These scores are of an earlier model.'
    : undefined;
});

const lists = computed(() => ({
  ...(validation && {
    Scores: [
      ['On', 'on' in validation ? validation.source : 'rows held back in fitting'],
      ...validationFacts(validation.outputs[output], model.outputs[output].unit, periodOf(validation, model)),
      ...readingFacts(validation),
    ],
  }),
  'The data cover': coverFacts(model),
  Structure: modelFacts(model),
  ...(originFacts(model).length > 0 && { Origin: originFacts(model) }),
}));
</script>

<template>
  <div class="stack side" tabindex="0" role="group" aria-label="The model’s card">
    <slot />
    <AppPanel v-if="verdict" :title="`Verification, ${dateText(verdict.time)}`" class="list">
      <strong :class="verdict.passed && !verdict.outdated ? 'safe' : 'warning'">{{
        verdictInWords(verdict, model.outputs)
      }}</strong>
      <dl v-if="!verdict.outdated && verdict.scoredRows > 0" class="facts small">
        <template v-for="(scores, j) in verdict.outputs" :key="scores.name">
          <dt class="clip" :title="scores.name">{{ scores.name }}</dt>
          <dd :class="{ warning: misses(scores) }">
            {{ errorText(scores.rmse, model.outputs[j].unit) }}
            <template v-if="scores.targetRmse"
              >{{ misses(scores) ? '>' : '≤' }} {{ exact(scores.targetRmse) }}</template
            >
          </dd>
        </template>
      </dl>
    </AppPanel>
    <AppPanel v-for="(facts, title) in lists" :key="title" :title="title" class="list">
      <p v-if="title === 'Scores' && doubt" class="small warning">{{ doubt }}</p>
      <dl class="facts small">
        <div v-for="([label, text], n) in facts" :key="n" class="fact">
          <dt>{{ label }}</dt>
          <dd>{{ text }}</dd>
        </div>
      </dl>
    </AppPanel>
    <AppPanel v-if="model.relevance[output].length > 0" title="Relevance of each regressor" class="list">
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
  overflow: auto;
  outline-offset: -2px;
}
.list {
  flex: none;
}
.fact {
  display: grid;
  grid-column: 1 / -1;
  grid-template-columns: fit-content(60%) minmax(0, 1fr);
  gap: 12px;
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
