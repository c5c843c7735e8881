import { ref } from 'vue';

/** While a dialog is open the screen behind it is inert. The emergency stop never is, so no dialog is modal. */
export const openDialogs = ref(0);
