import { Readable } from 'node:stream';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { WebSocketServer } from 'ws';
import { fields, type Raw } from '../../input/fields';
import { loadPage, type Page } from '../../search/page/page';
import { NOTHING_TO_SEARCH, parseOrThrow, queryFields, terms } from '../../search/query';
import { streamResults } from '../../search/stream';
import type { Log } from '../../util/log';
import { UsageError } from '../../util/text';
import { toList } from '../../util/values';
import { clientKeyOf, MAX_MESSAGE_BYTES } from './client-limiter';
import { SearchRefusal } from './search-refusal';
import { hideErrorDetails, SearchService, type SearchServiceOptions } from './search-service';
import { SearchSocket } from './search-socket';
import { headOfUpgrade } from './upgrades';

const [PAGE_PATH, SEARCH_PATH] = ['/', '/search'];
/** How long a response may stay idle, on top of the time that one look-up may take. */
const SLOW_READER_TIMEOUT_MS = 30_000;
/** `x-accel-buffering` stops nginx from buffering the results until the response is complete. */
const HEADERS = { 'cache-control': 'no-store', 'x-content-type-options': 'nosniff', 'x-accel-buffering': 'no' };

const parameters = fields({ q: terms, ...queryFields });

type SearchRequest = FastifyRequest<{ Querystring: Raw }>;

/** The gateway's routes for the search page and the search API. They answer 404 while `search` is not configured. */
export class SearchRoutes {
  private readonly sockets = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: MAX_MESSAGE_BYTES,
  });
  private service?: SearchService;
  private page?: Page;

  constructor(private readonly log: Log) {}

  /** Applies a new configuration, or turns search off. Either way, the searches in progress end. */
  configure(options: SearchServiceOptions | undefined): void {
    this.service?.close();
    this.service = options && new SearchService(options, this.log);
  }

  serves({ method, routeOptions: { url } }: FastifyRequest): boolean {
    return this.service !== undefined && method === 'GET' && (url === PAGE_PATH || url === SEARCH_PATH);
  }

  addRoutes(app: FastifyInstance): void {
    for (const path of [PAGE_PATH, SEARCH_PATH]) {
      app.get<{ Querystring: Raw }>(path, (request, response) => {
        const { service } = this;
        if (!service) {
          response.callNotFound();
          return;
        }
        try {
          requireAccess(service, request, response, path === PAGE_PATH);
          const head = headOfUpgrade(request.raw);
          if (head) this.openWebSocket(service, request, response, head);
          else if (path === PAGE_PATH) this.showPage(service, request, response);
          else streamNdjson(service, request, response);
        } catch (error) {
          const refusal = SearchRefusal.from(error);
          void refuse(response, refusal).send({ error: refusal });
        }
      });
    }
  }

  private openWebSocket(
    service: SearchService,
    { raw, ip }: SearchRequest,
    response: FastifyReply,
    head: Buffer,
  ): void {
    const client = clientKeyOf(ip);
    service.clients.charge(client, 1);
    raw.socket.once('close', service.clients.openConnection(client));
    void response.hijack();
    response.raw.detachSocket(raw.socket);
    const onError = (error: unknown) => this.log.error({ err: error }, 'A search failed');
    this.sockets.handleUpgrade(raw, raw.socket, head, (socket) =>
      new SearchSocket(socket, service, client, onError).start(),
    );
  }

  private showPage(service: SearchService, request: SearchRequest, response: FastifyReply): void {
    const page = (this.page ??= loadPage());
    const { q: input, plain } = request.query;
    const q = toList(input).join(',');
    const { suffixes } = service.finder;
    const { maxNames } = service.settings;
    void response.headers(page.headers);
    if (plain === undefined) {
      void response.send(page.live(q, suffixes, maxNames));
      return;
    }
    try {
      service.clients.chargeText(clientKeyOf(request.ip), request.url.length);
      // Half of the limit is reserved for whole names and domain hacks such as `ne.at`.
      const query = { terms: [q], suffixes: suffixes.slice(0, Math.ceil(maxNames / 2)), suggest: true };
      const { names } = service.finder.plan(query, maxNames);
      void response.send(Readable.from(page.plain(q, startSearch(service, request, response, names))));
    } catch (error) {
      const refusal = SearchRefusal.from(error);
      void refuse(response, refusal).send(page.refused(q, refusal.message));
    }
  }
}

function requireAccess(
  service: SearchService,
  { ip, headers }: SearchRequest,
  response: FastifyReply,
  isPage: boolean,
): void {
  void response.headers({ ...HEADERS, vary: 'origin' });
  if (headers.origin !== undefined && service.settings.origins.includes(headers.origin))
    void response.header('access-control-allow-origin', headers.origin);
  const denial = service.checkAccess(ip, headers, isPage);
  if (denial) throw new SearchRefusal('not-allowed', denial.message, undefined, denial.status);
}

function streamNdjson(service: SearchService, request: SearchRequest, response: FastifyReply): void {
  service.clients.chargeText(clientKeyOf(request.ip), request.url.length);
  const { q, ...query } = parseOrThrow(parameters, { ...request.query });
  const { names } = service.finder.plan({ ...query, terms: q }, service.settings.maxNames);
  if (names.length === 0) throw new UsageError(NOTHING_TO_SEARCH);
  const results = startSearch(service, request, response, names);
  const lines = Readable.from(results).map((result) => `${JSON.stringify(result)}\n`);
  void response.type('application/x-ndjson; charset=utf-8').send(lines);
}

/** Starts a search that lasts as long as the response, and returns its results. It throws at once if over a limit. */
function startSearch(
  { finder, clients, settings }: SearchService,
  { ip, socket }: SearchRequest,
  { raw }: FastifyReply,
  names: string[],
) {
  const client = clientKeyOf(ip);
  const searching = new AbortController();
  searching.signal.addEventListener('abort', clients.openConnection(client));
  const end = () => {
    socket.off('close', end);
    searching.abort();
  };
  raw.once('close', end);
  // A pipelined response that waits behind another gets no `close` event, so listen to the socket as well.
  socket.setMaxListeners(0).once('close', end);
  clients.charge(client, names.length);
  raw.setTimeout(2 * settings.timeoutMs + SLOW_READER_TIMEOUT_MS, () => raw.destroy());
  return (async function* () {
    try {
      for await (const result of streamResults(finder, names, { signal: searching.signal, client }))
        yield hideErrorDetails(result);
    } catch (error) {
      if (!searching.signal.aborted) throw error;
    }
  })();
}

function refuse(response: FastifyReply, { status, retryAfterMs }: SearchRefusal): FastifyReply {
  if (status === 401) void response.header('www-authenticate', 'Bearer');
  if (retryAfterMs !== undefined) void response.header('retry-after', Math.ceil(retryAfterMs / 1000));
  return response.code(status);
}
