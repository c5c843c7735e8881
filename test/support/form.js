// Filling in the set-up form.
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { goTo, openPage, pick, press, see, serve } from './browser.js';

export const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));
export const field = (page, name) => page.getByLabel(name, { exact: true });
export const soon = (read) => expect.poll(read, { timeout: 20_000 });

export async function openSetup() {
  const { url, home } = await serve();
  const page = await openPage(url);
  await goTo(page, 'Set-up');
  return { page, home };
}

export async function fill(page, owner, values) {
  for (const [name, value] of Object.entries(values))
    await field(page, `${owner} ${name}`.trim()).fill(String(value));
}

/** What a screen reader is told of a field that is marked invalid. */
export const errorOf = (page, name) =>
  field(page, name).evaluate((input) =>
    input.ariaInvalid === 'true'
      ? input.ownerDocument.getElementById(input.getAttribute('aria-describedby').split(' ')[0]).textContent
      : null,
  );

export async function save(page, path) {
  await press(page, 'Save…');
  await pick(page, path, 'Save');
  await see(page, `Saved ${path}`);
  await press(page, 'Dismiss');
  return readJson(path);
}

/** The fields whose text is cut off. */
export const clipped = (page) =>
  page
    .locator('main input')
    .evaluateAll((all) => all.filter((one) => one.scrollWidth > one.clientWidth).map((one) => one.ariaLabel));
