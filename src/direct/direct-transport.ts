import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Call } from '../client/call';
import type { Reply } from '../epp/reply';
import type { Principal } from '../execution/authorise';
import { decline } from '../execution/decline';
import type { Engine } from '../execution/engine';
import { type ParsedRequest, parseRequest, wouldWrite } from '../execution/request';
import type { Cause } from '../execution/unsent-or-unknown';
import type { LoginLock } from '../journal/login-lock';
import { messageOf } from '../util/values';
import { unlessAborted } from '../util/waiting';

const principal: Principal = { transport: 'direct' };

/** Why a request cannot be sent now. `lacksKeys` means that some of the login's keys may be in another journal. */
type Blocker = Cause & { lacksKeys?: boolean };

/** Passes calls to an engine in this process. If the caller's time-out ends first, it builds the reply itself. */
export class DirectTransport {
  /** The latest call's wait for the login lock. Later calls queue behind it, so that they keep their order. */
  private lockWait: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly engine: Engine,
    private readonly loginLock: Pick<LoginLock, 'claim' | 'lost'>,
  ) {}

  async answer(call: Call): Promise<Reply> {
    const parsed = parseRequest(this.engine.settings.catalog, Buffer.from(JSON.stringify(call.withDeadline())));
    const claimed = this.lockWait.then(() => this.claimIfWrite(parsed));
    this.lockWait = claimed;
    const blocker = await claimed;
    return blocker
      ? this.decline(call, parsed, blocker)
      : call.withTimeout((signal) => this.execute(call, parsed, signal));
  }

  /** Only a write takes the login lock, so that a read-only session never forces `eppq serve` into standby. */
  private async claimIfWrite({ request }: ParsedRequest): Promise<Blocker | undefined> {
    const { loginLock, engine } = this;
    const type = 'journal-unavailable';
    if (loginLock.lost.aborted) return { type, reason: messageOf(loginLock.lost.reason) };
    if (!request || !wouldWrite(request)) return undefined;
    try {
      const obstacle = await loginLock.claim();
      if (!obstacle) return undefined;
      const owner = `another process, such as eppq serve, owns the login ${engine.settings.name} and its journal`;
      const advice = 'Send the write through the broker, or stop that process.';
      const reason = obstacle.state === 'standby' ? `${owner}. ${advice}` : obstacle.reason;
      return { type, reason, lacksKeys: obstacle.lacksKeys };
    } catch (error) {
      return { type, reason: `the journal cannot be locked: ${messageOf(error)}` };
    }
  }

  private async execute(call: Call, parsed: ParsedRequest, signal: AbortSignal): Promise<Reply> {
    const { executor, pool } = this.engine;
    const context = {
      principal,
      lane: call.lane,
      signal,
      canReply: () => Promise.resolve(),
      onCannotWithdraw: () => undefined,
    };
    const replied = executor.execute(parsed, context).then(({ reply }) => reply);
    try {
      return await unlessAborted(replied, signal);
    } catch (error) {
      if (error !== signal.reason) throw error;
    }
    const reason = String(signal.reason) + (pool.state.name === 'down' ? `; ${pool.state.reason}` : '');
    const declined = () => this.decline(call, parsed, { type: 'registry-unavailable', reason });
    if (!call.isWrite) return declined();
    // After the abort, the executor rejects at once if the write was still waiting. If it does not, the write may have
    // been sent.
    const result = await Promise.race([replied.catch(() => 'withdrawn' as const), nextTurn('kept' as const)]);
    if (result === 'withdrawn') return declined();
    return result === 'kept' ? call.unknownReply(reason) : result;
  }

  private decline(call: Call, parsed: ParsedRequest, { lacksKeys, ...cause }: Blocker): Promise<Reply> {
    const ifNoEntry = lacksKeys ? 'unread' : 'no-entry';
    return decline(this.engine, parsed, { principal, cause, ifNoEntry, isKeyNew: !call.hasOwnKey });
  }
}
