// Working a page with no pointer: only Tab, Enter, Space and typing.
import { expect } from 'vitest';

const MOST_TABS = 400;

/** Presses Tab, or Shift+Tab if it lies behind, until the control has the focus. */
export async function tabTo(page, control) {
  await expect.poll(() => control.isEnabled(), { timeout: 60_000 }).toBe(true);
  const element = await control.elementHandle();
  const way = () =>
    element.evaluate((target) => {
      const focused = target.ownerDocument.activeElement;
      if (focused === target) return undefined;
      return target.compareDocumentPosition(focused) & target.DOCUMENT_POSITION_FOLLOWING
        ? 'Shift+Tab'
        : 'Tab';
    });
  for (let tabs = 0, key; (key = await way()); tabs++) {
    if (tabs > MOST_TABS) throw new Error(`Tab does not reach ${control}`);
    await page.keyboard.press(key);
  }
}

export function keyboardOf(page) {
  const scope = async () =>
    (await page.getByRole('dialog').count()) > 0 ? page.getByRole('dialog').last() : page;
  const labelled = async (label) => (await scope()).getByLabel(label, { exact: true });
  return {
    async press(name) {
      await tabTo(page, page.getByRole('button', { name, exact: typeof name === 'string' }));
      await page.keyboard.press('Enter');
    },
    /** Over what the field holds. */
    async type(label, text) {
      await tabTo(page, await labelled(label));
      await page.keyboard.press('Control+a');
      await page.keyboard.insertText(String(text));
    },
    /** A list takes the first letters of an option. */
    async choose(label, option) {
      await tabTo(page, await labelled(label));
      await page.keyboard.type(option);
    },
    async tick(label) {
      await tabTo(page, page.getByLabel(label));
      await page.keyboard.press('Space');
    },
  };
}
