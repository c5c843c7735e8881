<script setup lang="ts">
/** `flush` leaves no padding, for tables and charts. `scroll` makes the body scroll, by keyboard too. */
defineProps<{ title: string; flush?: boolean; scroll?: boolean }>();
</script>

<template>
  <section class="panel" :aria-label="title">
    <div class="head row compact">
      <h2 class="clip" :title="title">{{ title }}</h2>
      <div class="row push tools"><slot name="tools" /></div>
    </div>
    <div class="body fill" :class="{ flush, scroll }" :tabindex="scroll ? 0 : undefined"><slot /></div>
  </section>
</template>

<style scoped>
.panel {
  display: flex;
  flex-direction: column;
  min-width: 0;
  min-height: 0;
  border: 1px solid var(--line);
  border-radius: 3px;
  background: var(--panel);
}
.head {
  flex: none;
  min-height: 28px;
  padding: 0 3px 0 10px;
}
h2 {
  color: var(--muted);
}
.tools {
  flex: none;
  gap: 4px;
}
.body {
  position: relative;
  display: flex;
  flex: 1 1 auto;
  flex-direction: column;
  padding: 0 10px 8px;
}
.flush {
  padding: 0;
}
.scroll {
  display: block;
  overflow: auto;
  outline-offset: -2px;
}
</style>
