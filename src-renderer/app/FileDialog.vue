<script setup lang="ts">
import { ArrowUp, File, Folder } from '@lucide/vue';
import { useSessionStorage } from '@vueuse/core';
import { computed, ref, watch } from 'vue';
import type { PathRequest } from '../../shared/api/commands.ts';
import { hasEnding, withEnding } from '../../shared/basics/endings.ts';
import AppDialog from '../ui/AppDialog.vue';
import AppNotice from '../ui/AppNotice.vue';
import { call } from './client.ts';
import { useQuery } from './query.ts';

const { request } = defineProps<{ request: PathRequest }>();
const emit = defineEmits<{ answer: [path: string | null] }>();

const lastFolder = useSessionStorage('folder', '');
const folder = ref(lastFolder.value);
const name = ref(request.name ?? '');
const { result: listing, error } = useQuery('listFolder', () => ({ folder: folder.value || undefined }));
const typed = ref('');
watch(listing, (shown) => (typed.value = shown?.path ?? ''));

const entries = computed(() =>
  listing.value?.entries.filter(
    (entry) =>
      entry.folder ||
      (request.kind !== 'folder' && (!request.extensions || hasEnding(entry.name, request.extensions))),
  ),
);
const within = (base: string, entry: string) =>
  base.replace(/[\\/]$/, '') + (listing.value?.separator ?? '/') + entry;

/** The path that the user has been told exists already. */
const replacing = ref<string>();

async function exists(path: string): Promise<boolean> {
  const [, folder, file = ''] = /^(.*[\\/])(.*)$/.exec(path) ?? [];
  const others = await call('listFolder', { folder }).catch(() => undefined);
  // Windows takes names that differ only in their capitals for the same.
  const spelt = (text: string) => (others?.separator === '/' ? text : text.toLowerCase());
  return others?.entries.some((entry) => spelt(entry.name) === spelt(file)) ?? false;
}

/** Why nothing can be chosen yet. */
const obstacle = computed(() => {
  if (request.kind === 'folder') return typed.value ? undefined : 'Choose a folder first';
  return /[^\\/]$/.test(name.value.trim()) ? undefined : 'Give a file name first';
});

async function choose(): Promise<void> {
  if (obstacle.value) return;
  const file = request.kind === 'save' ? withEnding(name.value.trim(), request.extensions) : name.value;
  const absolute = /^([\\/]|[a-z]:)/i.test(file);
  const path = request.kind === 'folder' ? typed.value : absolute ? file : within(typed.value, file);
  if (request.kind === 'save' && replacing.value !== path && (await exists(path)))
    return void (replacing.value = path);
  if (!error.value) lastFolder.value = listing.value?.path ?? '';
  emit('answer', path);
}
watch([name, typed], () => (replacing.value = undefined));
</script>

<template>
  <AppDialog :title="request.title" @close="emit('answer', null)">
    <div class="row">
      <button
        aria-label="Up one folder"
        :disabled="!listing?.parent"
        :title="listing?.parent ? undefined : 'There is no folder above'"
        @click="folder = listing?.parent ?? ''"
      >
        <ArrowUp />
      </button>
      <input v-model="typed" class="fill" aria-label="Folder" @keydown.enter="folder = typed" />
    </div>
    <AppNotice v-if="error" level="alarm">{{ error }}</AppNotice>
    <ul aria-label="Files" tabindex="0">
      <li v-for="entry in entries" :key="entry.name">
        <button
          class="quiet"
          @click="entry.folder ? (folder = within(listing?.path ?? '', entry.name)) : (name = entry.name)"
          @dblclick="!entry.folder && choose()"
        >
          <component :is="entry.folder ? Folder : File" /> {{ entry.name }}
        </button>
      </li>
    </ul>
    <label v-if="request.kind !== 'folder'" class="row">
      File name <input v-model="name" class="fill" @keydown.enter="choose" />
    </label>
    <AppNotice v-if="replacing" level="warning">{{ replacing }} exists already.</AppNotice>
    <template #actions>
      <button class="primary" :disabled="!!obstacle" :title="obstacle" @click="choose">
        {{
          replacing ? 'Replace' : { open: 'Open', save: 'Save', folder: 'Choose this folder' }[request.kind]
        }}
      </button>
    </template>
  </AppDialog>
</template>

<style scoped>
ul {
  height: 240px;
  padding: 4px;
  overflow: auto;
  border: 1px solid var(--line);
  background: var(--field);
  list-style: none;
}
li button {
  justify-content: start;
  width: 100%;
  color: var(--ink);
}
</style>
