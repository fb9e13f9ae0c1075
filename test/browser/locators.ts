import type { Locator, Page } from 'playwright-core';

/** Finds things as a user names them. `page` is asked at each use, since a test file opens its bench later. */
export function locators(page: () => Page) {
  return {
    button: (name: string | RegExp, within: Page | Locator = page()) =>
      within.getByRole('button', { name, exact: true }),
    field: (label: string) => page().getByLabel(label, { exact: true }),
    shown: (text: string | RegExp) => page().getByText(text).first().waitFor(),
  };
}
