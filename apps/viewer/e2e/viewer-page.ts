import type { Locator, Page } from 'playwright-core';
import { at, film } from './footage.ts';

declare global {
  /** The calls that the page has made to its workers since they were last taken. */
  var workerCalls: string[];
}

/** The viewer as a user handles it. */
export class ViewerPage {
  readonly page: Page;
  /** The servers that the page may ask. */
  readonly origins = new Set<string>();

  constructor(page: Page) {
    this.page = page;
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
    this.origins.add(new URL(url).origin);
    await this.page.goto(url);
  }

  takeWorkerCalls() {
    return this.page.evaluate(() => workerCalls.splice(0));
  }

  /** Drags files or folders in from the desktop. */
  async drop(...names: string[]) {
    await film(names);
    const devtools = await this.page.context().newCDPSession(this.page);
    const data = { items: [], files: names.map(at), dragOperationsMask: 1 };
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
    await this.idle();
    return facts.innerText();
  }

  async idle() {
    await this.page.waitForFunction(() => !document.querySelector('[role=progressbar]'));
  }

  /** Drags from the middle of something, by a step in pixels. */
  async drag(handle: Locator, dx: number, dy: number) {
    const { x, y, width, height } = (await handle.boundingBox())!;
    const { mouse } = this.page;
    await mouse.move(x + width / 2, y + height / 2);
    await mouse.down();
    await mouse.move(x + width / 2 + dx, y + height / 2 + dy, { steps: 3 });
    await mouse.up();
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
    return this.download(new RegExp(`^${entry}`), 'browser-');
  }

  async savePanorama(format: string) {
    await this.button('Save').click();
    await this.choose(format);
    return this.download(/^Panorama(?! \d)/, 'browser-');
  }

  async download(button: string | RegExp, prefix = '') {
    const started = this.page.waitForEvent('download');
    await this.page.getByRole('button', { name: button }).first().click();
    const download = await started;
    const path = at(prefix + download.suggestedFilename());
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
