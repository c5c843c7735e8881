<script setup lang="ts">
// One field of the draft, with its problem beside it.
import { Search } from '@lucide/vue';
import { computed, watchEffect, type Component } from 'vue';
import AppField from '../../ui/AppField.vue';
import LagsInput from '../../ui/LagsInput.vue';
import LinesInput from '../../ui/LinesInput.vue';
import NumberInput from '../../ui/NumberInput.vue';
import NumbersInput from '../../ui/NumbersInput.vue';
import ParsedInput from '../../ui/ParsedInput.vue';
import SelectInput from '../../ui/SelectInput.vue';
import TextInput from '../../ui/TextInput.vue';
import type { Field } from './fields.ts';
import { keyOf, plain, setAt, valueAt } from '../draft/paths.ts';
import { draft, errorAt, shownFields, touch } from '../store.ts';
import { aroundMistake } from './wording.ts';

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

const mistake = computed(() => aroundMistake(value.value, errorAt(field.path)));

const self = Symbol();
watchEffect((onCleanup) => {
  shownFields.set(self, keyOf(field.path));
  onCleanup(() => shownFields.delete(self));
});
</script>

<template>
  <AppField
    :label="field.label"
    :name="field.name"
    :bare="bare"
    :unit="unit"
    :hint="field.hint"
    :error="errorAt(field.path)"
    @input="touch(field.path)"
  >
    <template #default="control">
      <input v-if="field.whenOn" v-bind="control" v-model="on" type="checkbox" />
      <SelectInput v-else-if="field.options" v-bind="control" v-model="value" :options="field.options" />
      <ParsedInput
        v-else-if="field.notation"
        v-bind="{ ...control, ...field.notation }"
        v-model="value"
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
      <code v-if="mistake" class="mistake"
        >{{ mistake[0] }}<mark>{{ mistake[1] }}</mark
        >{{ mistake[2] }}</code
      >
      <p v-if="field.warning && !errorAt(field.path)" class="note warning" role="status">
        {{ field.warning }}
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
