<script setup lang="ts">
// Renaming and deleting a model file.
import { Pencil, Trash2 } from '@lucide/vue';
import { computed, ref } from 'vue';
import { MOST_NAME_LENGTH } from '../../shared/api/fitting.ts';
import { cardLines, type ModelCard } from '../../shared/api/model-view.ts';
import { call } from '../app/client.ts';
import AppDialog from '../ui/AppDialog.vue';
import AppField from '../ui/AppField.vue';
import TextInput from '../ui/TextInput.vue';
import { forget } from './kept.ts';
import { busy, tasks } from './tasks.ts';

const { card } = defineProps<{ card: ModelCard }>();
const emit = defineEmits<{ changed: [] }>();

const asking = ref<'name' | 'delete'>();
const name = ref<string>();
const ownTask = computed(() =>
  busy.value && tasks.value.running?.subject === card.id ? tasks.value.running : undefined,
);

async function rename(): Promise<void> {
  if (!name.value) return;
  await call('renameModel', { id: card.id, name: name.value });
  asking.value = undefined;
  emit('changed');
}

async function remove(): Promise<void> {
  const { id } = card;
  if (ownTask.value) await call('cancelJob');
  await call('deleteModel', { id });
  if (tasks.value.ended?.model === id) tasks.value.ended = undefined;
  forget(id);
  asking.value = undefined;
  emit('changed');
}
</script>

<template>
  <button
    v-if="!card.problem"
    aria-label="Rename the model"
    title="Rename the model"
    @click="[asking, name] = ['name', card.name]"
  >
    <Pencil />
  </button>
  <button aria-label="Delete the model" title="Delete the model" @click="asking = 'delete'">
    <Trash2 />
  </button>
  <AppDialog v-if="asking === 'name'" :title="`Rename “${card.name}”`" @close="asking = undefined">
    <form @submit.prevent="rename">
      <AppField v-slot="control" label="New name" :error="name ? undefined : 'A model needs a name'">
        <TextInput v-bind="control" v-model="name" :maxlength="MOST_NAME_LENGTH" />
      </AppField>
    </form>
    <template #actions><button class="primary" :disabled="!name" @click="rename">Rename</button></template>
  </AppDialog>
  <AppDialog v-if="asking === 'delete'" :title="`Delete “${card.name}”?`" @close="asking = undefined">
    <ul>
      <li v-for="line in cardLines(card)" :key="line">
        {{ line }}
      </li>
      <li v-if="card.file">Opened from {{ card.file }}</li>
    </ul>
    <p>
      This deletes Tiptoe's copy of the model, with its validations. Recordings, exports and the file that it
      was opened from stay.
    </p>
    <p v-if="ownTask" class="warning">Its {{ ownTask.kind }} is still under way, and will be cancelled.</p>
    <template #actions><button class="danger" @click="remove">Delete for good</button></template>
  </AppDialog>
</template>

<style scoped>
ul {
  padding-left: 18px;
  overflow-wrap: anywhere;
}
</style>
