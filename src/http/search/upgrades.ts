import { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { FastifyInstance } from 'fastify';

const upgradeOffers = new WeakSet<IncomingMessage>();
const heads = new WeakMap<IncomingMessage, Buffer>();

/**
 * A request class that treats only a WebSocket on /search as an upgrade. Once a server listens for upgrades, Node
 * passes it every request with an Upgrade header, with the body unread. Java and `curl --http2` send `Upgrade: h2c`
 * with ordinary commands, which must be served normally.
 */
export class SearchAwareMessage extends IncomingMessage {
  get upgrade(): boolean {
    if (!upgradeOffers.has(this)) return false;
    const isSearch = this.method === 'GET' && /^\/search\/?(\?|$)/.test(this.url ?? '');
    return this.method === 'CONNECT' || (isSearch && this.headers.upgrade?.toLowerCase() === 'websocket');
  }

  set upgrade(isOffered: boolean) {
    if (isOffered) upgradeOffers.add(this);
    else upgradeOffers.delete(this);
  }
}

/** Sends upgrade requests through Fastify's router, so that they pass the same checks as any other request. */
export function routeUpgrades(app: FastifyInstance): void {
  app.server.on('upgrade', (request: IncomingMessage, socket: Socket, head: Buffer) => {
    socket.on('error', () => socket.destroy());
    // `assignSocket` throws if another response still holds the socket, as after an unanswered pipelined request.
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

/** Returns the bytes that followed the headers of an upgrade request, or `undefined` for any other request. */
export function headOfUpgrade(request: IncomingMessage): Buffer | undefined {
  return heads.get(request);
}
