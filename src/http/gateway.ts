import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import Fastify, { type FastifyError, type FastifyReply, type FastifyRequest } from 'fastify';
import type { HttpSettings } from '../config/http';
import { failure, invalid, type Reply, type Result, toReply } from '../epp/reply';
import { MAX_REQUEST_BYTES } from '../execution/body';
import type { Translate } from '../execution/translation';
import { readEcho } from '../execution/request';
import type { Raw } from '../input/fields';
import type { Log } from '../util/log';
import { within } from '../util/waiting';
import { accessCheckFor } from './access';
import { envelopeOf } from './envelope';
import type { SearchRoutes } from './search/search-routes';
import { routeUpgrades, SearchAwareMessage } from './search/upgrades';
import { HTTP_STATUSES } from './statuses';
import type { Principal } from '../execution/authorise';

const OPENAPI_FILE = join(__dirname, '../../../docs/openapi.json');
const RETRY_AFTER_SECONDS = 2;
const UPLOAD_LIMIT_MS = 30_000;
const LAST_ANSWERS_MS = 2000;
const NO_REQUEST = Buffer.alloc(0);

/** A login, as the gateway sees it. */
export interface Destination {
  translate: Translate;
  relay: {
    /** Whether a request of this size has to be turned away, because too many wait already. */
    isFull(bytes: number, maxWaiting: number): boolean;
    /** The answer to a request that no child has seen. */
    turnAway(body: Uint8Array, reason: string): Reply;
    /** `withdraw` keeps the request from being sent, if it has not been yet. */
    submit(body: Uint8Array, principal: Principal): { reply: Promise<Reply>; withdraw: () => void };
  };
}

export interface Gateway {
  address: string;
  /** Takes effect for the next request. The address stays. */
  reconfigure(settings: HttpSettings): void;
  /** Call it once the relays have answered. */
  close(): Promise<void>;
}

interface Route {
  Params: { registry?: string; command?: string; name?: string };
  Querystring: Raw;
  Body: Buffer | undefined;
}

export async function openGateway(
  first: HttpSettings,
  logins: ReadonlyMap<string, Destination>,
  search: SearchRoutes,
  log: Log,
): Promise<Gateway> {
  let settings = first;
  let doorman = accessCheckFor(first);
  const app = Fastify({
    bodyLimit: MAX_REQUEST_BYTES,
    requestTimeout: UPLOAD_LIMIT_MS,
    trustProxy: first.trustProxies.length > 0 && first.trustProxies,
    routerOptions: { maxParamLength: 1024, ignoreTrailingSlash: true },
    // A request that comes while we stop gets its login's own answer, in the usual shape.
    return503OnClosing: false,
    exposeHeadRoutes: false,
    http: { IncomingMessage: SearchAwareMessage },
  });

  const loginOf = ({ params }: FastifyRequest) =>
    (params as Route['Params'] | undefined)?.registry ?? (logins.size === 1 ? [...logins.keys()].join() : '');

  /** In the shape that the login's callers expect. For an unknown login, that of any. */
  function refuse(response: FastifyReply, status: number, result: Result): void {
    const registry = loginOf(response.request);
    const { present } = (logins.get(registry) ?? [...logins.values()][0])?.translate(NO_REQUEST) ?? {};
    const reply = toReply(result, { registry, command: null });
    void answer(response, status, reply, present);
  }

  app.addHook('onRequest', (request, response, next) => {
    // Its two routes have a doorman of their own, and no other route hears of that one.
    if (search.serves(request)) {
      next();
      return;
    }
    const denial = doorman(request.ip, request.headers);
    if (denial?.status === 401) response.header('www-authenticate', 'Bearer');
    if (denial) {
      refuse(response, denial.status, failure('not-allowed', denial.message));
      return;
    }
    // A form can send no such type, and a script of another site is not allowed to.
    if (request.method !== 'POST' || /^application\/json\s*(;|$)/i.test(request.headers['content-type'] ?? '')) next();
    else refuse(response, 415, invalid([{ field: 'Content-Type', message: 'must be application/json' }]));
  });
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('application/json', { parseAs: 'buffer' }, (_, body, done) => done(null, body));
  app.setNotFoundHandler((_, response) => refuse(response, 404, failure('invalid-request', 'There is no such route')));
  app.setErrorHandler(({ statusCode = 500, message, stack }: FastifyError, _, response) => {
    if (statusCode < 500) {
      refuse(response, statusCode, invalid([{ field: 'request', message: `is refused: ${message}` }]));
      return;
    }
    log.error({ stack }, 'The gateway failed');
    refuse(
      response,
      HTTP_STATUSES.unknown,
      failure('outcome-unknown', 'The gateway failed; ask again with the same key'),
    );
  });

  async function serve(request: FastifyRequest<Route>, response: FastifyReply, command: string, data: Buffer | Raw) {
    const registry = loginOf(request);
    const login = logins.get(registry);
    if (!login) {
      const message = `Name a login in /command/<login>/<command>: ${[...logins.keys()].join(', ')}`;
      refuse(response, 404, failure('invalid-request', message));
      return response;
    }
    const key = request.headers['idempotency-key']?.toString();
    const { request: message, faults } = envelopeOf({ command, data, query: request.query, key });
    const { translate, relay } = login;
    const { body, present } = translate(Buffer.from(JSON.stringify(message)));
    const send = (reply: Reply, status = statusOf(reply, present !== undefined)) =>
      answer(response, status, reply, present);

    if (faults.length > 0) return send(toReply(invalid(faults), { ...readEcho(body), registry }));
    if (relay.isFull(body.length, settings.maxWaiting))
      return send(relay.turnAway(body, 'too many requests are waiting'), 503);
    const { reply, withdraw } = relay.submit(body, { transport: 'http' });
    response.raw.once('close', withdraw);
    return send(await reply);
  }

  for (const path of ['/command/:registry/:command', '/:command']) {
    app.post<Route>(path, (request, response) =>
      serve(request, response, request.params.command ?? '', request.body ?? {}),
    );
  }
  for (const command of ['checkDomain', 'infoDomain']) {
    app.get<Route>(`/${command}/:name`, (request, response) =>
      serve(request, response, command, { name: request.params.name }),
    );
  }
  app.get('/openapi.json', async (_, response) => response.type('application/json').send(await readFile(OPENAPI_FILE)));
  search.addRoutes(app);
  routeUpgrades(app);

  return {
    address: await app.listen({ host: first.host, port: first.port }),
    reconfigure(next) {
      settings = next;
      doorman = accessCheckFor(next);
    },
    async close() {
      const closed = app.close();
      // A connection that has never sent a request does not count as idle.
      await within(LAST_ANSWERS_MS, closed);
      app.server.closeAllConnections();
      await closed;
    },
  };
}

/** Callers of another format look for a registry's answer in the body alone. */
function statusOf({ outcome, success }: Reply, isTranslated: boolean): number {
  return isTranslated && (success || outcome === 'refused') ? 200 : HTTP_STATUSES[outcome];
}

function answer(
  response: FastifyReply,
  status: number,
  reply: Reply,
  present?: (reply: Reply) => object,
): FastifyReply {
  // Waiting does not mend a failed prerequisite, and HTTP clients take this header as a reason to retry.
  if (status === 503 && reply.error?.type !== 'prerequisite-failed')
    response.header('retry-after', RETRY_AFTER_SECONDS);
  return response
    .code(status)
    .headers({ 'cache-control': 'no-store', 'x-content-type-options': 'nosniff' })
    .send(present?.(reply) ?? reply);
}
