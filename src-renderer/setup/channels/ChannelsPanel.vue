<script setup lang="ts">
import { Plus, X } from '@lucide/vue';
import { computed } from 'vue';
import { channelLabel, roleFacts, type Role } from '../../../shared/settings/roles.ts';
import FieldTable from '../form/FieldTable.vue';
import FormPanel from '../form/FormPanel.vue';
import { draft } from '../store.ts';
import { addChannel, additionsTo, focusField, whyFull } from './adding.ts';
import { channelColumns, channelRow } from './channel-columns.ts';

const { of: role } = defineProps<{ of: Role }>();
const { noun, article, least } = roleFacts[role];
const channels = computed(() => draft.value[role]);
const additions = computed(() => additionsTo(role));

function addMore({ target }: Event): void {
  const list = target as HTMLSelectElement;
  additions.value[list.selectedIndex - 1].add();
  list.selectedIndex = 0;
}

async function remove(i: number): Promise<void> {
  channels.value.splice(i, 1);
  const last = channels.value.length - 1;
  await focusField(last < 0 ? 'More for the outputs' : `${channelLabel(role, Math.min(i, last))} name`);
}
</script>

<template>
  <FormPanel v-if="channels.length > 0" :title="`${noun}s`">
    <template #tools>
      <button
        class="quiet small"
        :disabled="!!whyFull(role)"
        :title="whyFull(role)"
        @click="addChannel(role)"
      >
        <Plus /> Add {{ article }} {{ noun.toLowerCase() }}
      </button>
      <select
        v-if="additions.length > 0"
        class="muted more"
        :aria-label="`More for the ${role}`"
        @change="addMore"
      >
        <option>More…</option>
        <option v-for="{ label, obstacle } in additions" :key="label" :disabled="!!obstacle">
          {{ obstacle ? `${label}. ${obstacle}.` : label }}
        </option>
      </select>
    </template>
    <FieldTable
      :columns="channelColumns[role]"
      :rows="channels.map((channel, i) => channelRow(channel, role, i))"
    >
      <template #action="{ index }">
        <button
          class="quiet"
          :title="channels.length === least ? `A campaign needs ${article} ${noun.toLowerCase()}` : 'Remove'"
          :aria-label="`Remove ${channelLabel(role, index).toLowerCase()}`"
          :disabled="channels.length === least"
          @click="remove(index)"
        >
          <X />
        </button>
      </template>
    </FieldTable>
    <template #hint><slot /></template>
  </FormPanel>
</template>

<style scoped>
select.more {
  width: 70px;
  border-color: transparent;
  background: var(--panel);
}
</style>
