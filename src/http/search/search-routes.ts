import { Readable } from 'node:stream';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { WebSocketServer } from 'ws';
import { fields, type Raw } from '../../input/fields';
import { loadPage, type Page } from '../../search/page/page';
import { NOTHING_TO_SEARCH, queryFields, readOrThrow, terms } from '../../search/query';
import { stream } from '../../search/stream';
import type { Log } from '../../util/log';
import { UsageError } from '../../util/text';
import { toList } from '../../util/values';
import { clientAt, MAX_MESSAGE_BYTES } from './client-limiter';
import { SearchSocket } from './search-socket';
import { SearchService, forCallers, type SearchServiceOptions } from './search-service';
import { Refusal } from './refusal';
import { headOfUpgrade } from './upgrades';

const [PAGE, SEARCH] = ['/', '/search'];
/** Beyond the time that one answer may take. */
const READER_PATIENCE_MS = 30_000;
/** The last keeps nginx from holding the answers back until all are in. */
const HEADERS = { 'cache-control': 'no-store', 'x-content-type-options': 'nosniff', 'x-accel-buffering': 'no' };

const parameters = fields({ q: terms, ...queryFields });

type Visit = FastifyRequest<{ Querystring: Raw }>;

/** The gateway's routes for search. While `search` is not configured, they are not there. */
export class SearchRoutes {
  private readonly sockets = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: MAX_MESSAGE_BYTES,
  });
  private desk?: SearchService;
  private page?: Page;

  constructor(private readonly log: Log) {}

  /** Ends the searches in progress. */
  configure(grounds: SearchServiceOptions | undefined): void {
    this.desk?.close();
    this.desk = grounds && new SearchService(grounds, this.log);
  }

  serves({ method, routeOptions: { url } }: FastifyRequest): boolean {
    return this.desk !== undefined && method === 'GET' && (url === PAGE || url === SEARCH);
  }

  addRoutes(app: FastifyInstance): void {
    for (const path of [PAGE, SEARCH]) {
      app.get<{ Querystring: Raw }>(path, (request, response) => {
        const { desk } = this;
        if (!desk) {
          response.callNotFound();
          return;
        }
        try {
          admit(desk, request, response, path === PAGE);
          const head = headOfUpgrade(request.raw);
          if (head) this.converse(desk, request, response, head);
          else if (path === PAGE) this.showPage(desk, request, response);
          else answerInLines(desk, request, response);
        } catch (error) {
          const refusal = Refusal.from(error);
          void refuse(response, refusal).send({ error: refusal });
        }
      });
    }
  }

  private converse(desk: SearchService, { raw, ip }: Visit, response: FastifyReply, head: Buffer): void {
    const client = clientAt(ip);
    desk.clients.charge(client, 1);
    raw.socket.once('close', desk.clients.enter(client));
    void response.hijack();
    response.raw.detachSocket(raw.socket);
    const onFault = (error: unknown) => this.log.error({ err: error }, 'A search failed');
    this.sockets.handleUpgrade(raw, raw.socket, head, (socket) =>
      new SearchSocket(socket, desk, client, onFault).begin(),
    );
  }

  private showPage(desk: SearchService, request: Visit, response: FastifyReply): void {
    const page = (this.page ??= loadPage());
    const { q: given, plain } = request.query;
    const q = toList(given).join(',');
    const { suffixes } = desk.finder;
    const { maxNames } = desk.settings;
    void response.headers(page.headers);
    if (plain === undefined) {
      void response.send(page.live(q, suffixes, maxNames));
      return;
    }
    try {
      desk.clients.chargeText(clientAt(request.ip), request.url.length);
      // Half of the limit is left for whole names and hacks.
      const query = { terms: [q], suffixes: suffixes.slice(0, Math.ceil(maxNames / 2)), suggest: true };
      const { names } = desk.finder.plan(query, maxNames);
      void response.send(Readable.from(page.plain(q, begin(desk, request, response, names))));
    } catch (error) {
      const refusal = Refusal.from(error);
      void refuse(response, refusal).send(page.refused(q, refusal.message));
    }
  }
}

function admit(desk: SearchService, { ip, headers }: Visit, response: FastifyReply, isPage: boolean): void {
  void response.headers({ ...HEADERS, vary: 'origin' });
  if (headers.origin !== undefined && desk.settings.origins.includes(headers.origin))
    void response.header('access-control-allow-origin', headers.origin);
  const denial = desk.doorman(ip, headers, isPage);
  if (denial) throw new Refusal('not-allowed', denial.message, undefined, denial.status);
}

function answerInLines(desk: SearchService, request: Visit, response: FastifyReply): void {
  desk.clients.chargeText(clientAt(request.ip), request.url.length);
  const { q, ...query } = readOrThrow(parameters, { ...request.query });
  const { names } = desk.finder.plan({ ...query, terms: q }, desk.settings.maxNames);
  if (names.length === 0) throw new UsageError(NOTHING_TO_SEARCH);
  const results = begin(desk, request, response, names);
  const lines = Readable.from(results).map((result) => `${JSON.stringify(result)}\n`);
  void response.type('application/x-ndjson; charset=utf-8').send(lines);
}

/** Throws at once if the search is refused. It lasts as long as the response. */
function begin(
  { finder, clients, settings }: SearchService,
  { ip, socket }: Visit,
  { raw }: FastifyReply,
  names: string[],
) {
  const client = clientAt(ip);
  const reading = new AbortController();
  reading.signal.addEventListener('abort', clients.enter(client));
  const end = () => {
    socket.off('close', end);
    reading.abort();
  };
  raw.once('close', end);
  // A response that waits behind another on its connection is never told that the connection has closed.
  socket.setMaxListeners(0).once('close', end);
  clients.charge(client, names.length);
  raw.setTimeout(2 * settings.timeoutMs + READER_PATIENCE_MS, () => raw.destroy());
  return (async function* () {
    try {
      for await (const result of stream(finder, names, { signal: reading.signal, client })) yield forCallers(result);
    } catch (error) {
      if (!reading.signal.aborted) throw error;
    }
  })();
}

function refuse(response: FastifyReply, { status, retryAfterMs }: Refusal): FastifyReply {
  if (status === 401) void response.header('www-authenticate', 'Bearer');
  if (retryAfterMs !== undefined) void response.header('retry-after', Math.ceil(retryAfterMs / 1000));
  return response.code(status);
}
