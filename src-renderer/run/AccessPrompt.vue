<script setup lang="ts">
// Why a bench cannot be reached. If an OPC UA server only waits for consent or a password, that is asked for instead.
import { computed, ref } from 'vue';
import type { BenchSettings, Device } from '../../shared/settings/bench/schema.ts';
import { certificateInWords } from '../../shared/api/commissioning.ts';
import { devicesOf } from '../../shared/settings/bench/devices.ts';
import { call } from '../app/client.ts';
import { useQuery } from '../app/query.ts';
import AppNotice from '../ui/AppNotice.vue';

const ASK_AGAIN_MS = 1000;

const { bench, error } = defineProps<{ bench: BenchSettings | Device; error: string }>();
const emit = defineEmits<{ given: [] }>();

const devices = computed(() => devicesOf(bench).filter(({ driver }) => driver === 'opcua'));
const { result: needs, refresh } = useQuery(
  'listNeeds',
  () =>
    devices.value.length > 0 ? { bench: { driver: 'group' as const, devices: devices.value } } : undefined,
  () => devices.value.length > 0 && ASK_AGAIN_MS,
);

const first = computed(() => needs.value?.[0]);
const password = ref('');
const refused = computed(() => error.includes('has refused the password'));

async function give(): Promise<void> {
  const { device, need } = first.value!;
  if (need.kind === 'certificate') await call('trustServer', { device, fingerprint: need.fingerprint });
  else await call('givePassword', { device, password: password.value });
  password.value = '';
  emit('given');
  await refresh();
}
</script>

<template>
  <form v-if="first" class="stack" @submit.prevent="give">
    <template v-if="first.need.kind === 'certificate'">
      <AppNotice level="warning" class="small">
        {{ certificateInWords(first.need) }} Compare that with what the server itself shows.
      </AppNotice>
      <button>Trust this certificate</button>
    </template>
    <template v-else>
      <AppNotice v-if="refused" level="alarm" class="small">The server has refused that password.</AppNotice>
      <label class="stack small">
        Password of {{ first.need.user }} at {{ first.need.address }}
        <input v-model="password" type="password" autocomplete="off" />
      </label>
      <button>Use it until Tiptoe ends</button>
    </template>
  </form>
  <AppNotice v-else level="alarm" class="small">{{ error }}</AppNotice>
</template>
