import type { WebSocket } from 'ws';
import { z } from 'zod';
import { fields, oneOf } from '../../input/fields';
import type { SearchResult } from '../../search/public';
import { queryFields, readOrThrow, terms } from '../../search/query';
import { inUnicode, type Plan } from '../../search/terms';
import { UsageError } from '../../util/text';
import { isRecord } from '../../util/values';
import { type SearchService, forCallers } from './search-service';
import { Refusal } from './refusal';

const HEARTBEAT_MS = 30_000;
const MAX_UNREAD_BYTES = 1024 * 1024;
const MAX_REFUSALS_IN_A_ROW = 100;
const [POLICY_VIOLATION, INTERNAL_ERROR, SERVICE_RESTART] = [1008, 1011, 1012];
const CLOSE_PATIENCE_MS = 1000;

const searchId = z.union([z.string().max(64), z.number()], 'must be a number, or text of at most 64 characters');
const searchMessage = fields({ type: oneOf(['search']), id: searchId.optional(), q: terms, ...queryFields });

/** One WebSocket, on which each search replaces the last. */
export class SearchSocket {
  /** The names that are awaited, each with what drops it. */
  private readonly watches = new Map<string, () => void>();
  private id?: string | number;
  private refusals = 0;

  constructor(
    private readonly socket: WebSocket,
    private readonly desk: SearchService,
    private readonly client: string,
    private readonly onFault: (error: unknown) => void,
  ) {}

  begin(): void {
    const { socket, desk } = this;
    let isAlive = true;
    const heartbeat = setInterval(() => {
      if (isAlive) socket.ping();
      else socket.terminate();
      isAlive = false;
    }, HEARTBEAT_MS);
    // The client reconnects, and meets the new rules at the door.
    const dismiss = () => this.end(SERVICE_RESTART);
    desk.closed.addEventListener('abort', dismiss);
    socket.on('pong', () => (isAlive = true));
    socket.on('ping', () => this.dropIfNotReading());
    // One Buffer, as long as `binaryType` is left alone.
    socket.on('message', (data) => this.receive(data as Buffer));
    // ws has already begun to close, with the code that says why.
    socket.on('error', () => this.keepOnly([]));
    socket.on('close', () => {
      clearInterval(heartbeat);
      desk.closed.removeEventListener('abort', dismiss);
      this.keepOnly([]);
    });
  }

  private receive(data: Buffer): void {
    if (this.socket.readyState !== this.socket.OPEN) return;
    try {
      this.replace(data);
    } catch (error) {
      // It must not end the supervisor.
      this.onFault(error);
      this.end(INTERNAL_ERROR);
    }
  }

  private replace(data: Buffer): void {
    const { finder, clients, settings } = this.desk;
    this.id = undefined;
    try {
      const given = jsonIn(data);
      this.id = searchId.safeParse(given.id).data;
      clients.chargeText(this.client, data.length);
      const { q, suffixes, suggest } = readOrThrow(searchMessage, given);
      const plan = finder.plan({ terms: q, suffixes, suggest }, settings.maxNames);
      clients.charge(this.client, plan.names.filter((name) => !this.watches.has(name)).length);
      this.refusals = 0;
      this.follow(plan);
    } catch (error) {
      this.keepOnly([]);
      this.send('error', { error: Refusal.from(error) });
      if (++this.refusals >= MAX_REFUSALS_IN_A_ROW) this.end(POLICY_VIOLATION);
    }
  }

  private follow({ names, leading, labels }: Plan): void {
    const described = (list: string[]) => list.map((name) => ({ name, unicode: inUnicode(name) }));
    this.keepOnly(names);
    for (const name of names.filter((one) => !this.watches.has(one))) {
      const unwatch = this.desk.finder.watch(name, this.client, (result) => this.tell(result));
      this.watches.set(name, unwatch);
    }
    this.send('names', { names, leading: described(leading), labels: described(labels) });
    if (names.length === 0) this.send('done');
  }

  private tell(result: SearchResult): void {
    const { price, ...status } = forCallers(result);
    this.watches.delete(result.domain);
    this.send('status', status);
    if (price) this.send('price', { domain: result.domain, price });
    if (this.watches.size === 0) this.send('done');
  }

  private keepOnly(names: string[]): void {
    const wanted = new Set(names);
    for (const [name, unwatch] of this.watches) {
      if (wanted.has(name)) continue;
      this.watches.delete(name);
      unwatch();
    }
  }

  private send(type: string, facts: object = {}): void {
    this.dropIfNotReading();
    this.socket.send(JSON.stringify({ type, id: this.id, ...facts }));
  }

  private dropIfNotReading(): void {
    if (this.socket.bufferedAmount > MAX_UNREAD_BYTES) this.socket.terminate();
  }

  private end(code: number): void {
    this.keepOnly([]);
    this.socket.close(code);
    setTimeout(() => this.socket.terminate(), CLOSE_PATIENCE_MS).unref();
  }
}

function jsonIn(data: Buffer): Record<string, unknown> {
  let value: unknown;
  try {
    value = JSON.parse(data.toString());
  } catch {
    // Told below, as for any other value.
  }
  if (isRecord(value)) return value;
  throw new UsageError('message must be one JSON object');
}
