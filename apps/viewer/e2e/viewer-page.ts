import { join } from 'node:path';
import type { Page } from 'playwright-core';

declare global {
  /** The calls that the page has made to its workers since they were last taken. */
  var workerCalls: string[];
}

/** The viewer as a user handles it, in a folder of footage. */
export class ViewerPage {
  readonly page: Page;
  readonly #folder: string;

  constructor(page: Page, folder: string) {
    this.page = page;
    this.#folder = folder;
  }

  /** Loads the app, listening in on what it asks of its workers. */
  async load(url: string) {
    await this.page.addInitScript(`
      globalThis.workerCalls = [];
      const post = Worker.prototype.postMessage;
      Worker.prototype.postMessage = function (message, transfer) {
        if (message.path?.[0] === 'call') workerCalls.push(message.argumentList[0].value);
        post.call(this, message, transfer);
      };`);
    await this.page.goto(url);
  }

  takeWorkerCalls() {
    return this.page.evaluate(() => workerCalls.splice(0));
  }

  /** Drags files or folders in from the desktop. */
  async drop(...names: string[]) {
    const devtools = await this.page.context().newCDPSession(this.page);
    const data = { items: [], files: names.map((name) => join(this.#folder, name)), dragOperationsMask: 1 };
    for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
      await devtools.send('Input.dispatchDragEvent', { type, x: 200, y: 200, data });
    }
    await devtools.detach();
  }

  /** Waits for the first panorama, and for whatever else is running. Gives the line that describes it. */
  async finished(title?: string) {
    if (title) await this.page.getByRole('heading', { name: title }).waitFor();
    const facts = this.page.locator('hgroup p', { hasText: '×' });
    await facts.waitFor();
    await this.page.waitForFunction(() => !document.querySelector('[role=progressbar]'));
    return facts.innerText();
  }

  button(name: string) {
    return this.page.getByRole('button', { name, exact: true });
  }

  choose(name: string) {
    return this.page
      .getByRole('banner')
      .or(this.page.getByRole('main'))
      .getByRole('radio', { name, exact: true })
      .check();
  }

  /** The frames that the filmstrip marks as `used`, `pinned` or `left out`. */
  async marked(part: string) {
    const marks = this.page.locator(`.marks [data-part="${part}"]`);
    return marks.evaluateAll((all) => all.map(({ style }) => Number(style.getPropertyValue('--index'))));
  }

  /** Takes an entry of the Save menu, and gives the path of the file. */
  async save(entry: string) {
    await this.button('Save').click();
    return this.download(entry, 'browser-');
  }

  async download(button: string, prefix = '') {
    const started = this.page.waitForEvent('download');
    await this.page.getByRole('button', { name: button }).click();
    const download = await started;
    const path = join(this.#folder, prefix + download.suggestedFilename());
    await download.saveAs(path);
    return path;
  }

  /** What the Code dialog shows. */
  async code() {
    await this.button('Code').click();
    const [command, program] = await this.page.getByRole('dialog').locator('pre').allTextContents();
    await this.page.keyboard.press('Escape');
    return { command, program };
  }

  /** What the stage shows, once it has come to rest. */
  async look() {
    const take = () => this.page.locator('.panes').screenshot();
    for (let before = await take(); ;) {
      await this.page.waitForTimeout(200);
      const now = await take();
      if (now.equals(before)) return now;
      before = now;
    }
  }
}
