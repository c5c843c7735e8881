<script setup lang="ts">
import { ClipboardPaste, Plus, X } from '@lucide/vue';
import { computed } from 'vue';
import { addCondition, pasting, whyNoCurve } from '../channels/adding.ts';
import { formulaField } from '../form/fields.ts';
import FieldTable from '../form/FieldTable.vue';
import FormPanel from '../form/FormPanel.vue';
import { draft } from '../store.ts';

const rows = computed(() =>
  draft.value.envelope.map((_, n) => [
    formulaField(['envelope', n], `Condition ${n + 1}`, 'such as speed * torque / 9549 <= 120'),
  ]),
);
</script>

<template>
  <FormPanel title="Envelope">
    <template #tools>
      <button class="quiet small" :disabled="!!whyNoCurve()" :title="whyNoCurve()" @click="pasting = true">
        <ClipboardPaste /> Paste a curve…
      </button>
      <button class="quiet small" @click="addCondition()"><Plus /> Add a condition</button>
    </template>
    <FieldTable :columns="[{ title: 'Condition on the inputs' }]" :rows="rows">
      <template #action="{ index }">
        <button
          class="quiet"
          title="Remove"
          :aria-label="`Remove condition ${index + 1}`"
          @click="draft.envelope.splice(index, 1)"
        >
          <X />
        </button>
      </template>
    </FieldTable>
    <template #hint>
      Every demand meets every <b>condition</b>: two formulas with <code>&lt;=</code> or
      <code>&gt;=</code> between them. A formula has the inputs’ names, numbers with a decimal point,
      <code>+ - * / ^</code>, brackets, <code>abs sqrt exp log min max</code> and
      <code>curve(x, [x1, x2], [y1, y2])</code>.
    </template>
  </FormPanel>
</template>
