<script setup lang="ts">
import { Plus, X } from '@lucide/vue';
import { computed, nextTick, useTemplateRef } from 'vue';
import { channelColumns, channelRow } from './channel-columns.ts';
import { type Side } from '../../shared/settings/bench/devices.ts';
import { blankChannel } from './draft.ts';
import { channelLabel } from './fields.ts';
import FieldTable from './FieldTable.vue';
import FormPanel from './FormPanel.vue';
import { draft } from './store.ts';

const MOST_CHANNELS = 8;

const { side } = defineProps<{ side: Side; title: string }>();
const channels = computed(() => draft.value[side]);
const table = useTemplateRef('table');

/** The button that was pressed may be gone or disabled by now, and would take the keyboard's place with it. */
async function focusRow(i: number): Promise<void> {
  await nextTick();
  const { rows } = (table.value?.$el as HTMLTableElement).tBodies[0];
  rows[Math.min(i, rows.length - 1)].querySelector('input')?.focus();
}

async function add(): Promise<void> {
  await focusRow(channels.value.push(blankChannel(side)));
}

async function remove(i: number): Promise<void> {
  channels.value.splice(i, 1);
  await focusRow(i);
}
</script>

<template>
  <FormPanel :title="title">
    <template #tools>
      <button class="quiet small" :disabled="channels.length >= MOST_CHANNELS" @click="add">
        <Plus /> Add an {{ side === 'inputs' ? 'input' : 'output' }}
      </button>
    </template>
    <FieldTable
      ref="table"
      :columns="channelColumns[side]"
      :rows="channels.map((channel, i) => channelRow(channel, side, i))"
    >
      <template #action="{ index }">
        <button
          class="quiet"
          title="Remove"
          :aria-label="`Remove ${channelLabel(side, index).toLowerCase()}`"
          :disabled="channels.length === 1"
          @click="remove(index)"
        >
          <X />
        </button>
      </template>
    </FieldTable>
    <template #hint><slot /></template>
  </FormPanel>
</template>
