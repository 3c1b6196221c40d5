import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { createServer, type IncomingMessage, type OutgoingHttpHeaders, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join, sep } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { RollstitchError } from '@rollstitch/core';
import { InputDecoder } from './view-decoder.ts';

/** Options of {@link serveViewer}. */
export interface ViewerOptions {
  /** The built app. */
  readonly appFolder: string;
  /** The footage that the app opens at its start. */
  readonly files: readonly string[];
  /** The one word that stood for `files`, if there was one. The app repeats it in the commands that it shows. */
  readonly argument?: string;
  /** A motion file, which the app uses instead of analysing `files`. */
  readonly motion?: string;
  /** Default: any free one. */
  readonly port?: number;
}

/** A server that is listening. */
export interface ViewerServer {
  readonly url: string;
  readonly close: () => Promise<void>;
}

type Resource = { readonly type: string; readonly headers?: OutgoingHttpHeaders } & (
  { readonly path: string } | { readonly body: string | Uint8Array }
);

/** What an address stands for, if anything. */
type Lookup = (address: string) => Promise<Resource | undefined>;

const LOOPBACK = '127.0.0.1';
/** A site can point a name of its own at this computer, but cannot make the browser send one of these. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

/** A decoded frame is asked for by numbers alone: its index, the reader, and for small luma the factor. */
const FRAME_ADDRESS = /^\/frames\/(\d{1,9})\?reader=(\d{1,10})(?:&grey=([1-9]\d?))?$/;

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

/** Serves the app, the named files and their frames on loopback. Addresses are looked up, and never become paths. */
export async function serveViewer({ port = 0, ...options }: ViewerOptions): Promise<ViewerServer> {
  const resources = listResources(options);
  const decoder = options.files.length > 0 ? new InputDecoder(options.files.map(slashed)) : undefined;
  const lookUp: Lookup = async (address) =>
    resources.get(address.split('?')[0]) ?? (decoder && decoded(address, decoder));
  const server = createServer((request, response) => {
    respond(request, response, lookUp).catch(() => response.destroy());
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
      decoder?.close();
      await closed;
    },
  };
}

/** The app knows one separator, which Windows takes too. */
function slashed(path: string): string {
  return path.replaceAll(sep, '/');
}

function listResources({ appFolder, files, argument, motion }: ViewerOptions): Map<string, Resource> {
  const page = join(appFolder, 'index.html');
  if (!existsSync(page)) {
    throw new RollstitchError('unreadable-input', `The viewer is missing from ${appFolder}. Run "npm run bundle".`);
  }
  const inputs = files.map((path, i) => ({ name: slashed(path), url: `inputs/${i}` }));
  const saved = motion === undefined ? [] : [{ name: slashed(motion), url: 'inputs/motion' }];
  const listing = JSON.stringify({ argument: argument && slashed(argument), files: inputs, motion: saved.at(0) });
  return new Map<string, Resource>([
    ...listFolder(appFolder, ''),
    ['/', { type: TYPES['.html'], path: page }],
    ['/inputs.json', { type: TYPES['.json'], body: listing }],
    ...[...inputs, ...saved].map(({ name, url }): [string, Resource] => [`/${url}`, { type: BYTES, path: name }]),
  ]);
}

/** The inputs' headers as JSON, or one frame's samples with all else about its picture in a header. */
async function decoded(address: string, decoder: InputDecoder): Promise<Resource | undefined> {
  if (address === '/frames.json') return { type: TYPES['.json'], body: JSON.stringify(await decoder.headers()) };
  const [index, reader, grey] = FRAME_ADDRESS.exec(address)?.slice(1).map(Number) ?? [];
  const picture = index >= 0 && (await decoder.picture({ index, reader, grey: grey || undefined }));
  if (!picture) return undefined;
  const { data, ...shape } = picture;
  return { type: BYTES, body: data, headers: { 'Cache-Control': 'no-store', 'X-Picture': JSON.stringify(shape) } };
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
  lookUp: Lookup,
): Promise<void> {
  const start = (status: number, more: OutgoingHttpHeaders = {}): ServerResponse =>
    response.writeHead(status, { ...HEADERS, 'Content-Type': TYPES['.txt'], ...more });

  if (!OWN_HOST.test(headers.host ?? '')) return void start(403).end('Use the address that rollstitch printed.\n');
  if (method !== 'GET' && method !== 'HEAD') return void start(405, { Allow: 'GET, HEAD' }).end();

  const resource = await lookUp(url).catch((error: unknown) => {
    if (error instanceof RollstitchError) return error;
    throw error;
  });
  if (resource instanceof RollstitchError) return void start(422).end(resource.message);
  if (!resource) return void start(404).end('Not found.\n');
  const about = { 'Content-Type': resource.type, ...resource.headers };
  if ('body' in resource) {
    return void start(200, { ...about, 'Content-Length': Buffer.byteLength(resource.body) }).end(resource.body);
  }

  const file = await open(resource.path).catch(() => undefined);
  if (!file) return void start(404).end('The file is gone.\n');
  try {
    const { size, mtime } = await file.stat();
    start(200, { ...about, 'Content-Length': size, 'Last-Modified': mtime.toUTCString() });
    if (method === 'HEAD') response.end();
    else await pipeline(file.createReadStream(), response);
  } finally {
    await file.close();
  }
}
