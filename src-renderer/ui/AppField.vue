<script setup lang="ts">
// A control with its label, unit, hint and error. The slot is given the attributes that tie the control to them.
import { computed, useId } from 'vue';

const props = defineProps<{
  label: string;
  /** The accessible name, where the label alone would not be unique. */
  name?: string;
  /** For a table's cell, whose column has the visible label. */
  bare?: boolean;
  unit?: string;
  hint?: string;
  error?: string;
}>();

const id = useId();
const control = computed(() => ({
  id,
  'aria-label': props.name ?? (props.bare ? props.label : undefined),
  'aria-invalid': props.error ? true : undefined,
  'aria-describedby':
    (['error', 'unit', 'hint'] as const).flatMap((part) => (props[part] ? `${id}-${part}` : [])).join(' ') ||
    undefined,
}));
</script>

<template>
  <div class="field">
    <label v-if="!bare" :for="id" class="muted small clip">{{ label }}</label>
    <div class="control" :class="{ joined: unit, invalid: error }">
      <slot v-bind="control" />
      <span v-if="unit" :id="`${id}-unit`" class="unit muted clip" :title="unit">{{ unit }}</span>
    </div>
    <p v-if="error" :id="`${id}-error`" class="note alarm">{{ error }}</p>
    <slot name="note" />
    <p v-if="hint" :id="`${id}-hint`" class="note muted">{{ hint }}</p>
  </div>
</template>

<style scoped>
.field {
  display: flex;
  flex-direction: column;
  gap: 2px;
  min-width: 0;
}
.control {
  display: flex;
  align-items: center;
  min-height: 24px;
}
.control > :deep(:is(input:not([type='checkbox']), select, textarea)) {
  flex: 1;
  width: 100%;
  text-overflow: ellipsis;
}
.joined {
  border: 1px solid var(--edge);
  border-radius: 3px;
  background: var(--field);
}
.joined.invalid {
  border-color: var(--alarm);
}
.joined:focus-within {
  outline: 2px solid var(--model);
  outline-offset: 1px;
}
.field .control.joined > :deep(input) {
  min-height: 22px;
  padding-right: 3px;
  border: 0;
  outline: 0;
}
.unit {
  flex: none;
  max-width: 45%;
  padding: 0 4px 0 1px;
  font-size: 11px;
}
/* Where both do not fit, the unit gives way to the digits. */
@supports (field-sizing: content) {
  .field .control.joined > :deep(input:not(:placeholder-shown)) {
    flex: 1 0 auto;
    width: auto;
    max-width: 100%;
    field-sizing: content;
  }
  .unit {
    flex: 0 1 auto;
  }
}
.note {
  font-size: 11px;
  line-height: 1.3;
  overflow-wrap: anywhere;
}
</style>
