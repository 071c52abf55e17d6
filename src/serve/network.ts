// How `serve` finds a port, and asks a server whether it is ready.
import type { AddressInfo } from 'node:net';
import { builtInModule, NativePromise } from '../../steps/platform';

export const LOOPBACK = '127.0.0.1';
/** In milliseconds. */
const CONNECT_TIME = 1000;

export function findFreePort(): Promise<number> {
  return new NativePromise((resolve, reject) => {
    const server = builtInModule('node:net').createServer().on('error', reject);
    server.listen(0, LOOPBACK, () => {
      const { port } = server.address() as AddressInfo;
      server.close(() => resolve(port));
    });
  });
}

export function portOf({ port, protocol }: URL): number {
  return Number(port) || (protocol === 'https:' ? 443 : 80);
}

/** Whether anything accepts a connection there, be it an HTTP server or not. */
export function isListening(url: URL): Promise<boolean> {
  return new NativePromise((resolve) => {
    const host = url.hostname.replace(/^\[|\]$/g, '');
    const socket = builtInModule('node:net').connect({ host, port: portOf(url), timeout: CONNECT_TIME });
    const answer = (is: boolean): void => {
      socket.destroy();
      resolve(is);
    };
    socket
      .on('connect', () => answer(true))
      .on('error', () => answer(false))
      .on('timeout', () => answer(false));
  });
}

/** Resolves to the status of one request, or to why it has none. It never rejects. */
export function statusAt(url: URL, signal: AbortSignal): Promise<number | string> {
  return new NativePromise((resolve) => {
    const client = url.protocol === 'https:' ? builtInModule('node:https') : builtInModule('node:http');
    // A test server's certificate is usually its own. Only the status is read.
    const request = client.get(url, { agent: false, rejectUnauthorized: false, signal }, (response) => {
      response.destroy();
      resolve(response.statusCode ?? 0);
    });
    request.on('error', (error: NodeJS.ErrnoException) => resolve(error.code ?? error.message));
  });
}
