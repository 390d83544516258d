import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { chromium, type Browser, type Page } from 'playwright-core';

/** A new one for each test. */
export let page: Page;

/** A test fails if its page opens a dialog, throws, or asks another host for anything. */
export function useBrowser() {
  let browser: Browser;
  let surprises: string[];
  beforeAll(async () => {
    const executablePath = execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
    browser = await chromium.launch({ executablePath });
  });
  afterAll(() => browser.close());
  beforeEach(async () => {
    page = await browser.newPage({ viewport: { width: 1200, height: 860 } });
    page.setDefaultTimeout(40_000);
    surprises = [];
    page.on('dialog', (dialog) => (surprises.push('a dialog'), dialog.dismiss()));
    page.on('pageerror', (error) => surprises.push(error.message));
    page.on(
      'request',
      (request) =>
        /^(http:\/\/127\.0\.0\.1|file:|blob:|data:)/.test(request.url()) ||
        surprises.push(request.url()),
    );
  });
  afterEach(async () => {
    await page.close();
    expect(surprises).toEqual([]);
  });
}

/** Set SCREENSHOTS to a folder to keep a picture of every view. */
export const shoot = (name) =>
  process.env.SCREENSHOTS &&
  page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });
export const see = (text) => page.getByText(text).first().waitFor();
export const button = (name) => page.getByRole('button', { name });
export const upload = (role, file) => page.getByLabel(role, { exact: true }).setInputFiles(file);
export const figure = async (name) =>
  parseFloat(await page.locator('.stat', { hasText: name }).last().locator('strong').innerText());

export const finished = () => page.locator('.results:not([data-status=working])').waitFor();

export async function settled(change) {
  await Promise.all([page.waitForResponse(/explore$/), change()]);
  await finished();
}

/** The cells of a table's body, by row. */
export async function cellsOf(label) {
  const rows = page.getByRole('region', { name: label, exact: true }).locator('tbody tr');
  await rows.first().waitFor();
  return Promise.all((await rows.all()).map((row) => row.locator('th, td').allInnerTexts()));
}

/** Neither the page nor any of its tables has to be scrolled sideways. */
export async function expectToFitAPhone() {
  await page.setViewportSize({ width: 360, height: 700 });
  const tooWide = await page.evaluate(
    `[...document.querySelectorAll('html, .scrolls')]
      .filter((box) => box.scrollWidth > box.clientWidth)
      .map((box) => box.ariaLabel ?? 'the page')`,
  );
  expect(tooWide).toEqual([]);
}
