<script setup lang="ts" generic="Value">
// Keeps what is being typed apart from its value, so that "1," is not rewritten under the user's fingers.
import { ref, watch } from 'vue';

const {
  read,
  write = (value: Value) => String(value ?? ''),
  multiline,
} = defineProps<{
  read: (text: string) => Value;
  write?: (value: Value) => string;
  multiline?: boolean;
}>();
const model = defineModel<Value>({ required: true });

const text = ref(write(model.value));
watch(model, (value) => {
  if (write(read(text.value)) !== write(value)) text.value = write(value);
});

function typed({ target }: Event): void {
  text.value = (target as HTMLInputElement).value;
  model.value = read(text.value);
}
</script>

<template>
  <component
    :is="multiline ? 'textarea' : 'input'"
    :value="text"
    autocomplete="off"
    spellcheck="false"
    @input="typed"
    @blur="text = write(model)"
  />
</template>
