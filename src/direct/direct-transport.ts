import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Call } from '../client/call';
import { failure, type Reply, type Result } from '../epp/reply';
import { wouldWrite } from '../execution/decline';
import type { Engine } from '../execution/engine';
import { findDuplicate } from '../execution/find-duplicate';
import { parseRequest } from '../execution/request';
import type { LoginLock } from '../journal/login-lock';
import { messageOf } from '../util/values';
import { unlessAborted } from '../util/waiting';

/** Hands calls to an engine in this process, and answers for it when the caller will wait no longer. */
export class DirectTransport {
  /** The latest call's way to the executor. A write may wait for the login there, and later calls must not pass it. */
  private admitted: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly engine: Engine,
    private readonly loginLock: Pick<LoginLock, 'claim' | 'lost'>,
  ) {}

  async answer(call: Call): Promise<Reply> {
    const body = Buffer.from(JSON.stringify(call.withDeadline()));
    const admission = this.admitted.then(() => this.obstacleTo(call, body));
    this.admitted = admission;
    const obstacle = await admission;
    if (!obstacle) return call.limited((signal) => this.execute(call, body, signal));
    return call.isWrite ? this.withheld(call, body, obstacle) : call.reply(obstacle);
  }

  /** Claimed only for a write, so that a session which only reads never keeps a supervisor standing by. */
  private async obstacleTo(call: Call, body: Buffer): Promise<Result | undefined> {
    const { loginLock, engine } = this;
    if (loginLock.lost.aborted) return failure('journal-unavailable', messageOf(loginLock.lost.reason));
    const request = call.isWrite ? parseRequest(body).request : undefined;
    if (!request || !wouldWrite(request)) return undefined;
    try {
      const obstacle = await loginLock.claim();
      if (obstacle?.lacksKeys && call.hasOwnKey)
        return failure('outcome-unknown', `Nothing was sent now, but its key may have been used: ${obstacle.reason}`);
      if (obstacle?.state !== 'standby') return obstacle && failure('journal-unavailable', obstacle.reason);
      const owner = `Another process, such as eppq serve, owns the login ${engine.settings.name} and its journal`;
      return failure('journal-unavailable', `${owner}. Send the write through the broker, or stop that process.`);
    } catch (error) {
      return failure('journal-unavailable', `The journal cannot be locked: ${messageOf(error)}`);
    }
  }

  private async execute(call: Call, body: Buffer, signal: AbortSignal): Promise<Reply> {
    const { executor, pool } = this.engine;
    const requestContext = { lane: call.lane, signal, canReply: () => Promise.resolve(), onCommitted: () => undefined };
    const replied = executor.execute(body, requestContext).then(({ reply }) => reply);
    try {
      return await unlessAborted(replied, signal);
    } catch (error) {
      if (error !== signal.reason) throw error;
    }
    const reason = String(signal.reason) + (pool.state.name === 'down' ? `; ${pool.state.reason}` : '');
    const unsent = failure('registry-unavailable', `Nothing was changed: ${reason}`);
    if (!call.isWrite) return call.reply(unsent);
    // The executor lets go at once of a write that is only waiting. One that it keeps may have left.
    const ending = await Promise.race([replied.catch(() => 'withdrawn' as const), nextTurn('kept' as const)]);
    if (ending === 'withdrawn') return this.withheld(call, body, unsent);
    return ending === 'kept' ? call.unknown(reason) : ending;
  }

  /** This call sent nothing, but an earlier one with its key may have. */
  private async withheld(call: Call, body: Buffer, unsent: Result): Promise<Reply> {
    const { request } = parseRequest(body);
    try {
      const known = request && (await findDuplicate(this.engine, request, undefined));
      if (!known?.entry) return call.reply(known?.result ?? unsent);
      const { id, result } = known.entry;
      return result
        ? call.reply({ ...result, replayed: true })
        : call.unknown(`journal entry ${id} is not settled yet`);
    } catch (error) {
      return call.hasOwnKey ? call.unknown(messageOf(error)) : call.reply(unsent);
    }
  }
}
