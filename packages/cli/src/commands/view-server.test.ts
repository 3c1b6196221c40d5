import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { request, type IncomingHttpHeaders } from 'node:http';
import { loadGrey } from '@rollstitch/core';
import { readFrames } from '@rollstitch/io';
import { elementAt, firstValueFrom } from 'rxjs';
import { rollstitch, scratchFolder } from '../cli.fixture.ts';
import { writeClip } from '../footage.fixture.ts';
import { serveViewer, type ViewerServer } from './view-server.ts';

const at = scratchFolder();
const input = at('<b>é & co.html');
let server: ViewerServer;

beforeAll(async () => {
  mkdirSync(at('app', 'assets'), { recursive: true });
  writeFileSync(at('app', 'index.html'), 'page');
  writeFileSync(at('app', 'assets', 'main.js'), 'script');
  for (const path of [input, at('moved.jpg'), at('private.txt')]) writeFileSync(path, `content of ${path}`);
  await writeClip(at('clip.mp4'), { width: 96, height: 54, frameCount: 3 });
  server = await serveViewer({ appFolder: at('app'), files: [input, at('moved.jpg')], argument: 'photos' });
});
afterAll(() => server.close());

/** Unlike `fetch`, this sends the path and the host as they are written. */
function ask(path: string, { method = 'GET', host = new URL(server.url).host } = {}) {
  return new Promise<{ status?: number; headers: IncomingHttpHeaders; body: string }>((resolve, reject) => {
    request(server.url, { path, method, headers: { host } }, async (response) => {
      const body = Buffer.concat(await response.toArray()).toString();
      resolve({ status: response.statusCode, headers: response.headers, body });
    })
      .on('error', reject)
      .end();
  });
}

test('serves the app on loopback', async () => {
  expect(new URL(server.url).hostname).toBe('127.0.0.1');
  expect(await ask('/?x=1')).toMatchObject({ status: 200, body: 'page' });
  expect((await ask('/assets/main.js')).headers['content-type']).toMatch(/^text\/javascript/);
  expect(await ask('/', { method: 'HEAD' })).toMatchObject({ body: '', headers: { 'content-length': '4' } });
});

test('lists the inputs, and serves them as bytes whatever they are called', async () => {
  const { argument, files } = JSON.parse((await ask('/inputs.json')).body);
  expect([argument, files[0].name]).toEqual(['photos', input]);
  expect(await ask(`/${files[0].url}`)).toMatchObject({
    body: `content of ${input}`,
    headers: { 'content-type': 'application/octet-stream', 'cross-origin-resource-policy': 'same-origin' },
  });
});

test.each(['/../private.txt', '/%2e%2e/private.txt', '/inputs/../private.txt', '/inputs/2', '/assets', '/%'])(
  'does not serve %s',
  async (path) => expect((await ask(path)).status).toBe(404),
);

test('answers only under a loopback name, on any forwarded port', async () => {
  expect((await ask('/', { host: 'localhost:9000' })).status).toBe(200);
  for (const host of ['other.test', 'localhost.other.test', '127.0.0.1.other.test:80']) {
    for (const path of ['/inputs/0', '/frames.json', '/frames/0?reader=1']) {
      expect((await ask(path, { host })).status).toBe(403);
    }
  }
});

test('takes no uploads', async () => expect((await ask('/', { method: 'POST' })).status).toBe(405));

test('outlives an input that has gone', async () => {
  rmSync(at('moved.jpg'));
  expect((await ask('/inputs/1')).status).toBe(404);
  expect((await ask('/')).status).toBe(200);
});

test('names a port that is taken, an app that is not built and an input that is missing', async () => {
  const port = Number(new URL(server.url).port);
  await expect(serveViewer({ appFolder: at('app'), files: [], port })).rejects.toThrow(`Port ${port} is in use`);
  await expect(serveViewer({ appFolder: at('nothing'), files: [] })).rejects.toThrow('npm run bundle');
  expect(await rollstitch('view', at('no.mp4'))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no.mp4'),
  });
});

test('names a motion file that is missing, or has no clip', async () => {
  expect((await rollstitch('view', '--motion', input)).stderr).toContain('needs its clip');
  expect((await rollstitch('view', at('clip.mp4'), '--motion', at('no.json'))).stderr).toContain('no.json');
});

describe('decoding for the browser', () => {
  const serving = async (files: string[], use: (get: (path: string) => Promise<Response>) => Promise<void>) => {
    const { url, close } = await serveViewer({ appFolder: at('app'), files });
    await use((path) => fetch(url + path)).finally(close);
  };

  test("gives the command's own pixels, and nothing but the input's frames", () =>
    serving([at('clip.mp4')], async (get) => {
      expect(await (await get('frames.json')).json()).toMatchObject({ frames: [{ width: 96 }, {}, { index: 2 }] });
      const frame = await firstValueFrom(readFrames(at('clip.mp4')).pipe(elementAt(2)));
      const done = new AbortController();
      const expected = { '': await frame.load(done.signal), '&grey=2': await loadGrey(frame, 2, done.signal) };
      done.abort();
      for (const [query, { data, ...shape }] of Object.entries(expected)) {
        const response = await get(`frames/2?reader=7${query}`);
        expect(JSON.parse(response.headers.get('x-picture')!)).toEqual(shape);
        expect(Buffer.from(await response.arrayBuffer()).equals(data)).toBe(true);
      }
      for (const path of ['3?reader=7', '-1?reader=7', '0?reader=7&grey=0', `0?reader=7&path=${at('private.txt')}`]) {
        expect((await get(`frames/${path}`)).status).toBe(404);
      }
    }));

  test('does not take the name of an input that has gone for a pattern', () =>
    serving([at('c*.mp4')], async (get) => {
      const response = await get('frames.json');
      expect([response.status, await response.text()]).toEqual([422, expect.stringContaining('moved or deleted')]);
    }));

  test('has no frames without inputs', () =>
    serving([], async (get) => expect((await get('frames.json')).status).toBe(404)));
});
