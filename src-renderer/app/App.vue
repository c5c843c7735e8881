<script setup lang="ts">
import { X } from '@lucide/vue';
import { computed, watch } from 'vue';
import { correcting } from '../campaigns/correcting.ts';
import CorrectionDialog from '../campaigns/CorrectionDialog.vue';
import ArmDialog from '../run/ArmDialog.vue';
import { arming, asking, narrowing } from '../run/launch.ts';
import MoreDialog from '../run/MoreDialog.vue';
import NarrowDialog from '../run/NarrowDialog.vue';
import RunAlarm from '../run/RunAlarm.vue';
import VerifyDialog from '../run/VerifyDialog.vue';
import AppNotice from '../ui/AppNotice.vue';
import { openDialogs } from '../ui/dialogs.ts';
import { connected, connection } from './client.ts';
import FileDialog from './FileDialog.vue';
import { picking } from './files.ts';
import { message } from './messages.ts';
import { screens } from './screens.ts';
import { screen } from './state.ts';
import TopBar from './TopBar.vue';

watch(screen, () => (message.value = undefined));

const shown = computed(() => screens[screen.value] ?? screens.campaigns);
</script>

<template>
  <TopBar :blocked="openDialogs > 0" />
  <AppNotice v-if="!connected" level="alarm" class="banner">
    <strong>No connection to Tiptoe.</strong> This screen is not current and its emergency stop does not work.
    If a bench is running, use its own emergency stop.
    <template v-if="connection === 'refused'"
      >This tab’s address is out of date, since Tiptoe makes a new one at every start. Paste the whole address
      that <code>tiptoe serve</code> printed last into this tab.</template
    >
    <template v-else
      >If <code>tiptoe serve</code> has ended, start it again, and open the whole address that it
      prints.</template
    >
  </AppNotice>
  <RunAlarm class="banner" />
  <div class="stage fill">
    <main :inert="openDialogs > 0"><component :is="shown.component" /></main>
    <div id="dialogs" />
    <AppNotice v-if="message" :level="message.level" class="message">
      {{ message.text }}
      <template #actions
        ><button class="quiet" aria-label="Dismiss" @click="message = undefined"><X /></button
      ></template>
    </AppNotice>
  </div>
  <component
    :is="asking.about === 'more' ? MoreDialog : VerifyDialog"
    v-if="asking"
    v-bind="asking.subject"
    @close="asking = undefined"
  />
  <CorrectionDialog v-if="correcting" :key="correcting.id" v-model="correcting" @close="correcting = null" />
  <NarrowDialog v-if="narrowing" v-bind="narrowing" @close="narrowing = undefined" />
  <ArmDialog
    v-if="arming"
    :key="JSON.stringify(arming.campaign)"
    v-bind="arming"
    @close="arming = undefined"
  />
  <FileDialog v-if="picking" :request="picking.request" @answer="picking.answer" />
</template>

<style>
#app {
  display: flex;
  flex-direction: column;
}
</style>

<style scoped>
.stage {
  position: relative;
}
main {
  height: 100%;
}
.banner {
  flex: none;
  margin: 6px 8px 0;
}
.message {
  position: absolute;
  bottom: 56px;
  left: 50%;
  z-index: 20;
  width: max-content;
  max-width: min(760px, 90%);
  box-shadow: 0 4px 16px #0004;
  translate: -50%;
}
</style>
