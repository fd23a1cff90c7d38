import { once } from 'node:events';
import { Call, DEFAULT_TIMEOUT_MS } from '../client/call';
import { UnresolvedWrites } from '../client/unresolved-writes';
import { Pending } from '../client/pending';
import type { Reply } from '../client/reply';
import type { Request, RequestOptions } from '../client/request';
import type { LoginConfig } from '../config/login';
import { failure } from '../epp/reply';
import { Engine } from '../execution/engine';
import { keepPruning } from '../execution/housekeeping';
import { warnIfEmpty } from '../journal/first-start';
import { type JournalSettings, loginLockOf } from '../journal/open';
import { LEAVE_WITHIN_MS } from '../journal/login-lock';
import type { SessionPool, PoolState } from '../session/session-pool';
import type { TrafficObserver } from '../session/settings';
import type { Log } from '../util/log';
import { within } from '../util/waiting';
import { DirectTransport } from './direct-transport';
import { memoryLoginLock } from './memory-login-lock';
import { withCatalog } from '../config/platform';

export interface DirectSettings {
  /** As in the configuration. Without it, writes are remembered only until the session is closed. */
  journal?: JournalSettings & { retentionDays: number };
  timeoutMs?: number;
  log?: Log;
  watcher?: TrafficObserver;
}

export interface OpenSession {
  request: (request: Request, options?: RequestOptions) => Promise<Reply>;
  /** Waits for the calls in progress, then logs out. */
  close: () => Promise<void>;
}

export const DEFAULT_RETENTION_DAYS = 30;

const nothing = () => undefined;
const SILENCE: Log = { debug: nothing, info: nothing, warn: nothing, error: nothing, isLevelEnabled: () => false };

/** Logs in, or rejects with the cause. Behind it is the same engine as in a child, with no poller. */
export async function openDirect(login: LoginConfig, settings: DirectSettings = {}): Promise<OpenSession> {
  const { journal: storage, timeoutMs = DEFAULT_TIMEOUT_MS, log = SILENCE, watcher } = settings;
  // A visitor until its first write, when the door claims the login.
  const loginLock = storage ? await loginLockOf(storage, login.name) : memoryLoginLock();
  const engine = new Engine(
    { ...withCatalog(login), poll: false, watcher, permit: loginLock.permit },
    loginLock.journal,
    log,
  );
  const ending = new AbortController();
  let pruning: Promise<void> | undefined;

  async function claim() {
    const obstacle = await loginLock.claim();
    if (!obstacle && storage && !pruning) await warnIfEmpty(loginLock.journal, log);
    if (!obstacle) pruning ??= keepPruning(engine, storage?.retentionDays ?? DEFAULT_RETENTION_DAYS, ending.signal);
    return obstacle;
  }

  async function stop(): Promise<void> {
    ending.abort();
    await pruning;
    await engine.stop();
    await loginLock.end();
  }

  const obstacle = await logIn(engine.pool, timeoutMs);
  if (obstacle !== undefined) {
    await stop();
    throw new Error(`Cannot log in to ${login.host}:${login.port} as ${login.login}: ${obstacle}`);
  }

  loginLock.lost.addEventListener('abort', () =>
    setTimeout(() => engine.pool.abandon('the login was lost'), LEAVE_WITHIN_MS).unref(),
  );
  const transport = new DirectTransport(engine, { claim, lost: loginLock.lost });
  const pending = new Pending();
  const doubts = new UnresolvedWrites();
  let closing: Promise<void> | undefined;

  async function answer(call: Call) {
    if (call.rejection) return call.rejection;
    if (closing)
      return call.unanswered(
        'the session is closed',
        doubts.about(login.name, call.request.idempotencyKey) !== undefined,
      );
    if (call.registry !== login.name) return call.reply(notThisLogin(login.name));
    const reply = await pending.track(transport.answer(call));
    doubts.note(reply);
    return reply;
  }

  return {
    request: async (request, options = {}) =>
      (await answer(new Call(request, options, { registry: login.name, timeoutMs }))) as Reply,
    close: () => (closing ??= pending.drained().then(stop)),
  };
}

/** Resolves with what stood in the way, if anything did. */
async function logIn(pool: SessionPool, timeoutMs: number): Promise<string | undefined> {
  const firstState = once(pool, 'state') as Promise<[PoolState]>;
  pool.open();
  const [state] = (await within(timeoutMs, firstState)) ?? [];
  if (!state) return `it took longer than ${timeoutMs} ms`;
  return state.name === 'down' ? state.reason : undefined;
}

function notThisLogin(name: string) {
  const message = `must be ${name}, the one login of this session`;
  return failure('unknown-registry', `registry ${message}`, [{ field: 'registry', message }]);
}
