<script setup lang="ts">
import DraftField from './DraftField.vue';
import type { Column, Row } from './fields.ts';

/** The `action` slot ends each row with a button. */
defineProps<{ columns: Column[]; rows: Row[] }>();
</script>

<template>
  <table>
    <thead>
      <tr>
        <th v-for="{ title, width } in columns" :key="title" :style="{ width: width && `${width}px` }">
          {{ title }}
        </th>
        <th v-if="$slots.action" class="action"><span class="unseen">Action</span></th>
      </tr>
    </thead>
    <tbody>
      <tr v-for="(row, i) in rows" :key="i">
        <td v-for="(_, c) in columns" :key="c">
          <p v-if="typeof row[c] === 'string'" class="text small clip" :title="row[c]">{{ row[c] }}</p>
          <DraftField v-else-if="row[c]" :field="row[c]" bare />
        </td>
        <td v-if="$slots.action"><slot name="action" :index="i" /></td>
      </tr>
    </tbody>
  </table>
</template>

<style scoped>
table {
  table-layout: fixed;
}
th,
td {
  padding: 2px 4px 2px 0;
  border: 0;
  vertical-align: top;
}
thead th {
  position: relative;
  z-index: auto;
  padding-top: 0;
  font-weight: 400;
}
.action {
  width: 24px;
}
tr > :last-child {
  padding-right: 0;
}
.text {
  line-height: 24px;
}
</style>
