import type { WebSocket } from 'ws';
import { z } from 'zod';
import { fields, oneOf } from '../../input/fields';
import type { SearchResult } from '../../search/public';
import { parseOrThrow, queryFields, terms } from '../../search/query';
import { type SearchPlan, toDisplayName } from '../../search/terms';
import { UsageError } from '../../util/text';
import { isRecord } from '../../util/values';
import { SearchRefusal } from './search-refusal';
import { hideErrorDetails, type SearchService } from './search-service';

const HEARTBEAT_MS = 30_000;
const MAX_UNREAD_BYTES = 1024 * 1024;
const MAX_REFUSALS_IN_A_ROW = 100;
const [POLICY_VIOLATION, INTERNAL_ERROR, SERVICE_RESTART] = [1008, 1011, 1012];
const CLOSE_TIMEOUT_MS = 1000;

const searchId = z.union([z.string().max(64), z.number()], 'must be a number, or text of at most 64 characters');
const searchMessage = fields({ type: oneOf(['search']), id: searchId.optional(), q: terms, ...queryFields });

/** Serves searches on one WebSocket. Each new search replaces the previous one. */
export class SearchSocket {
  /** The names that still await a result, each with the function that cancels its look-up. */
  private readonly watches = new Map<string, () => void>();
  private id?: string | number;
  private refusals = 0;

  constructor(
    private readonly socket: WebSocket,
    private readonly service: SearchService,
    private readonly client: string,
    private readonly onError: (error: unknown) => void,
  ) {}

  start(): void {
    const { socket, service } = this;
    let isAlive = true;
    const heartbeat = setInterval(() => {
      if (isAlive) socket.ping();
      else socket.terminate();
      isAlive = false;
    }, HEARTBEAT_MS);
    // After a configuration change the client must reconnect, so that the new access rules apply to it.
    const closeForRestart = () => this.end(SERVICE_RESTART);
    service.closed.addEventListener('abort', closeForRestart);
    socket.on('pong', () => (isAlive = true));
    socket.on('ping', () => this.dropIfNotReading());
    // `data` is a single Buffer as long as `binaryType` keeps its default.
    socket.on('message', (data) => this.receive(data as Buffer));
    // On an error, ws has already started to close the socket with a suitable code.
    socket.on('error', () => this.unwatchAllExcept([]));
    socket.on('close', () => {
      clearInterval(heartbeat);
      service.closed.removeEventListener('abort', closeForRestart);
      this.unwatchAllExcept([]);
    });
  }

  private receive(data: Buffer): void {
    if (this.socket.readyState !== this.socket.OPEN) return;
    try {
      this.replaceSearch(data);
    } catch (error) {
      // An exception here must not crash the supervisor.
      this.onError(error);
      this.end(INTERNAL_ERROR);
    }
  }

  private replaceSearch(data: Buffer): void {
    const { finder, clients, settings } = this.service;
    this.id = undefined;
    try {
      const input = parseMessage(data);
      this.id = searchId.safeParse(input.id).data;
      clients.chargeText(this.client, data.length);
      const { q, suffixes, suggest } = parseOrThrow(searchMessage, input);
      const plan = finder.plan({ terms: q, suffixes, suggest }, settings.maxNames);
      clients.charge(this.client, plan.names.filter((name) => !this.watches.has(name)).length);
      this.refusals = 0;
      this.watchNames(plan);
    } catch (error) {
      this.unwatchAllExcept([]);
      this.send('error', { error: SearchRefusal.from(error) });
      if (++this.refusals >= MAX_REFUSALS_IN_A_ROW) this.end(POLICY_VIOLATION);
    }
  }

  private watchNames({ names, leading, labels }: SearchPlan): void {
    const withUnicode = (list: string[]) => list.map((name) => ({ name, unicode: toDisplayName(name) }));
    this.unwatchAllExcept(names);
    for (const name of names.filter((candidate) => !this.watches.has(candidate))) {
      const unwatch = this.service.finder.watch(name, this.client, (result) => this.sendResult(result));
      this.watches.set(name, unwatch);
    }
    this.send('names', { names, leading: withUnicode(leading), labels: withUnicode(labels) });
    if (names.length === 0) this.send('done');
  }

  private sendResult(result: SearchResult): void {
    const { price, ...status } = hideErrorDetails(result);
    this.watches.delete(result.domain);
    this.send('status', status);
    if (price) this.send('price', { domain: result.domain, price });
    if (this.watches.size === 0) this.send('done');
  }

  private unwatchAllExcept(names: string[]): void {
    const wanted = new Set(names);
    for (const [name, unwatch] of this.watches) {
      if (wanted.has(name)) continue;
      this.watches.delete(name);
      unwatch();
    }
  }

  private send(type: string, details: object = {}): void {
    this.dropIfNotReading();
    this.socket.send(JSON.stringify({ type, id: this.id, ...details }));
  }

  private dropIfNotReading(): void {
    if (this.socket.bufferedAmount > MAX_UNREAD_BYTES) this.socket.terminate();
  }

  private end(code: number): void {
    this.unwatchAllExcept([]);
    this.socket.close(code);
    setTimeout(() => this.socket.terminate(), CLOSE_TIMEOUT_MS).unref();
  }
}

function parseMessage(data: Buffer): Record<string, unknown> {
  let value: unknown;
  try {
    value = JSON.parse(data.toString());
  } catch {
    // Invalid JSON gets the same error as any other value that is not an object.
  }
  if (isRecord(value)) return value;
  throw new UsageError('message must be one JSON object');
}
