<script setup lang="ts">
// One number, or several with semicolons between them. A typo stays text, for a schema to refuse.
import { readNumber } from './entries.ts';
import ParsedInput from './ParsedInput.vue';

type Value = number | string | (number | string)[] | undefined;
const model = defineModel<Value>();

function read(text: string): Value {
  const values = text.split(';').flatMap((part) => readNumber(part) ?? []);
  return values.length > 1 ? values : values[0];
}
const write = (value: Value) => [value ?? []].flat().join('; ');
</script>

<template>
  <ParsedInput v-model="model" :read="read" :write="write" />
</template>
