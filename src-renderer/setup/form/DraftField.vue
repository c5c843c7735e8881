<script setup lang="ts">
// One field of the draft, with its problem beside it.
import { Search } from '@lucide/vue';
import { computed, type Component } from 'vue';
import { valueAt } from '../../../shared/settings/problems.ts';
import AppField from '../../ui/AppField.vue';
import LagsInput from '../../ui/LagsInput.vue';
import LinesInput from '../../ui/LinesInput.vue';
import { mistakeText } from '../../ui/mistakes.ts';
import NumberInput from '../../ui/NumberInput.vue';
import NumbersInput from '../../ui/NumbersInput.vue';
import ParsedInput from '../../ui/ParsedInput.vue';
import SelectInput from '../../ui/SelectInput.vue';
import TextInput from '../../ui/TextInput.vue';
import { keyOf, plain, setAt } from '../draft/paths.ts';
import { draft } from '../store.ts';
import { aroundMistake } from './excerpt.ts';
import type { Field } from './fields.ts';
import { doubtAt, mistakeAt, showsMistakes, touch } from './marks.ts';

const LAGS_RULE = 'Write as 0, 1, 2 or 0-2';

const { field } = defineProps<{ field: Field; bare?: boolean }>();

const inputs: Record<string, Component> = {
  text: TextInput,
  lags: LagsInput,
  lines: LinesInput,
  numbers: NumbersInput,
};

const value = computed({
  get: () => valueAt(draft.value, field.path),
  set: (next) => setAt(draft.value, field.path, next),
});
const on = computed({
  get: () => value.value !== undefined,
  set: (ticked) => (value.value = ticked ? plain(field.whenOn) : undefined),
});

/** A word in an empty field takes no unit: "none", not "none MPa". */
const unit = computed(() =>
  on.value || Number.isFinite(Number(field.placeholder ?? 0)) ? field.unit : undefined,
);

showsMistakes(
  () => field.path,
  () => field.name ?? field.label,
);
const mistake = computed(() => mistakeAt(field.path));
const doubt = computed(() => doubtAt(field.path));
const rule = computed(() => (field.kind === 'lags' ? LAGS_RULE : field.notation?.rule));
const excerpt = computed(() => aroundMistake(value.value, mistake.value?.message));
</script>

<template>
  <AppField
    :label="field.label"
    :name="field.name"
    :bare="bare"
    :unit="unit"
    :hint="field.hint"
    :error="mistake && mistakeText(mistake, value, rule)"
    :data-key="keyOf(field.path)"
    @input="touch(field.path)"
  >
    <template #default="control">
      <input v-if="field.whenOn" v-bind="control" v-model="on" type="checkbox" />
      <SelectInput v-else-if="field.options" v-bind="control" v-model="value" :options="field.options" />
      <ParsedInput
        v-else-if="field.notation"
        v-bind="control"
        v-model="value"
        :read="field.notation.read"
        :write="field.notation.write"
        :placeholder="field.placeholder"
      />
      <component
        :is="field.kind ? inputs[field.kind] : NumberInput"
        v-else
        v-bind="control"
        v-model="value"
        :placeholder="field.placeholder"
      />
      <button
        v-if="field.chooser"
        class="quiet"
        :aria-label="field.chooser.label"
        :title="field.chooser.label"
        @click="field.chooser.press"
      >
        <Search />
      </button>
    </template>
    <template #note>
      <code v-if="excerpt" class="mistake"
        >{{ excerpt[0] }}<mark>{{ excerpt[1] }}</mark
        >{{ excerpt[2] }}</code
      >
      <p v-if="doubt && !mistake" class="note warning" role="status">
        {{ mistakeText(doubt) }}
      </p>
      <button v-if="field.offer" class="link note" @click="field.offer.accept">
        {{ field.offer.label }}
      </button>
    </template>
  </AppField>
</template>

<style scoped>
.mistake {
  white-space: pre-wrap;
}
mark {
  border-bottom: 2px solid var(--alarm);
  background: var(--alarm-ground);
  color: var(--alarm);
}
.note {
  font-size: 11px;
  line-height: 1.3;
  text-align: left;
  white-space: normal;
}
</style>
