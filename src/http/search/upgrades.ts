import { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { FastifyInstance } from 'fastify';

const offered = new WeakSet<IncomingMessage>();
const heads = new WeakMap<IncomingMessage, Buffer>();

/**
 * Once a server listens for upgrades, Node hands it every request that offers one, with the body unread. Java and
 * `curl --http2` offer h2c with ordinary commands, so only a WebSocket on /search counts as an upgrade here.
 */
export class SearchAwareMessage extends IncomingMessage {
  get upgrade(): boolean {
    if (!offered.has(this)) return false;
    const isSearch = this.method === 'GET' && /^\/search\/?(\?|$)/.test(this.url ?? '');
    return this.method === 'CONNECT' || (isSearch && this.headers.upgrade?.toLowerCase() === 'websocket');
  }

  set upgrade(isOffered: boolean) {
    if (isOffered) offered.add(this);
    else offered.delete(this);
  }
}

/** An upgrade takes the way of any other request, past the same checks. */
export function routeUpgrades(app: FastifyInstance): void {
  app.server.on('upgrade', (request: IncomingMessage, socket: Socket, head: Buffer) => {
    socket.on('error', () => socket.destroy());
    // Node throws when a second response takes the socket, as after a pipelined request that is still unanswered.
    const response = new ServerResponse(request);
    try {
      response.assignSocket(socket);
    } catch {
      socket.destroy();
      return;
    }
    response.shouldKeepAlive = false;
    response.once('finish', () => socket.destroySoon());
    heads.set(request, head);
    app.routing(request, response);
  });
}

/** What came after the headers, if the request is an upgrade. */
export function headOfUpgrade(request: IncomingMessage): Buffer | undefined {
  return heads.get(request);
}
