import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { createServer, type IncomingMessage, type OutgoingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join, sep } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { RollstitchError } from '@rollstitch/core';

/** Options of {@link serveViewer}. */
export interface ViewerOptions {
  /** The built app. */
  readonly appFolder: string;
  /** The footage that the app opens at its start. */
  readonly files: readonly string[];
  /** The one word that stood for `files`, if there was one. The app repeats it in the commands that it shows. */
  readonly argument?: string;
  /** Default: any free one. */
  readonly port?: number;
}

/** A server that is listening. */
export interface ViewerServer {
  readonly url: string;
  readonly close: () => Promise<void>;
}

type Resource = { readonly type: string } & ({ readonly path: string } | { readonly text: string });

const LOOPBACK = '127.0.0.1';
/** A site can point a name of its own at this computer, but cannot make the browser send one of these. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

const BYTES = 'application/octet-stream';
const TYPES: Readonly<Record<string, string>> = {
  '.css': 'text/css; charset=utf-8',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.json': 'application/json',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain; charset=utf-8',
  '.wasm': 'application/wasm',
  '.woff2': 'font/woff2',
};

const HEADERS: OutgoingHttpHeaders = {
  'Cache-Control': 'no-cache',
  // The browser itself refuses any request to elsewhere. OpenCV needs `eval`, and OpenSeadragon inline styles.
  'Content-Security-Policy':
    "default-src 'self' blob: data:; script-src 'self' blob: 'unsafe-eval'; style-src 'self' 'unsafe-inline'; " +
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
};

/** Serves the app and the named files on loopback. Addresses are looked up in a fixed list and never become paths. */
export async function serveViewer({ port = 0, ...options }: ViewerOptions): Promise<ViewerServer> {
  const resources = listResources(options);
  const server = createServer((request, response) => {
    respond(request, response, resources).catch(() => response.destroy());
  });
  await once(server.listen(port, LOOPBACK), 'listening').catch((error: NodeJS.ErrnoException) => {
    const reason = error.code === 'EADDRINUSE' ? 'is in use' : `cannot be opened (${error.code})`;
    throw new RollstitchError('invalid-option', `Port ${port} ${reason}. Choose another with --port.`);
  });
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    close: async () => {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
    },
  };
}

function listResources({ appFolder, files, argument }: ViewerOptions): Map<string, Resource> {
  const page = join(appFolder, 'index.html');
  if (!existsSync(page)) {
    throw new RollstitchError('unreadable-input', `The viewer is missing from ${appFolder}. Run "npm run bundle".`);
  }
  // The app knows one separator, which Windows takes too.
  const slashed = (path: string): string => path.replaceAll(sep, '/');
  const inputs = files.map((path, i) => ({ name: slashed(path), url: `inputs/${i}` }));
  const listing = JSON.stringify({ argument: argument && slashed(argument), files: inputs });
  return new Map<string, Resource>([
    ...listFolder(appFolder, ''),
    ['/', { type: TYPES['.html'], path: page }],
    ['/inputs.json', { type: TYPES['.json'], text: listing }],
    ...inputs.map(({ name, url }): [string, Resource] => [`/${url}`, { type: BYTES, path: name }]),
  ]);
}

function listFolder(folder: string, address: string): [string, Resource][] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry): [string, Resource][] => {
    const [path, url] = [join(folder, entry.name), `${address}/${entry.name}`];
    return entry.isDirectory() ? listFolder(path, url) : [[url, { type: TYPES[extname(path)] ?? BYTES, path }]];
  });
}

async function respond(
  { headers, method, url = '' }: IncomingMessage,
  response: ServerResponse,
  resources: ReadonlyMap<string, Resource>,
): Promise<void> {
  const start = (status: number, more: OutgoingHttpHeaders = {}): ServerResponse =>
    response.writeHead(status, { ...HEADERS, 'Content-Type': TYPES['.txt'], ...more });
  const resource = resources.get(url.split('?')[0]);

  if (!OWN_HOST.test(headers.host ?? '')) return void start(403).end('Use the address that rollstitch printed.\n');
  if (method !== 'GET' && method !== 'HEAD') return void start(405, { Allow: 'GET, HEAD' }).end();
  if (!resource) return void start(404).end('Not found.\n');
  if ('text' in resource) return void start(200, { 'Content-Type': resource.type }).end(resource.text);

  const file = await open(resource.path).catch(() => undefined);
  if (!file) return void start(404).end('The file is gone.\n');
  try {
    start(200, { 'Content-Type': resource.type, 'Content-Length': (await file.stat()).size });
    if (method === 'HEAD') response.end();
    else await pipeline(file.createReadStream(), response);
  } finally {
    await file.close();
  }
}
