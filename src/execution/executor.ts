import { EventEmitter } from 'node:events';
import type { Operation, Read, Subject } from '../epp/operation';
import { failure, type Reply, type Result, resultOf, toReply } from '../epp/reply';
import { JournalError } from '../journal/journal';
import type { Ticket } from '../session/turns';
import { type Context, dialectOf } from './context';
import { dryRun } from './dry-run';
import { Locks, type Mode } from './locks';
import { Merger } from './merging';
import type { Origin } from './origin';
import { objectionTo } from './permission';
import { unmetPrerequisite } from './prerequisites';
import { askFor, unsentBecause } from './reading';
import { readRequest, type Request } from './request';
import type { Unsettled } from './unsettled';
import { Writer, type Written } from './writer';

/** The message of the one line that each request gets in the log. */
export const ANSWERED = 'Answered';
const MOST_LOGGED_OBJECTS = 5;

export interface Answer {
  reply: Reply;
  /** For a write, its entry in the journal. */
  entry?: string;
}

type Handled = Written & { subjects?: Subject[] };

/** The one way from a request to its reply, whichever door it came through. */
export class Executor extends EventEmitter<{ answered: [reply: Reply, ms: number] }> {
  private readonly locks = new Locks();
  private readonly writer: Writer;
  private readonly merger: Merger;
  private arrivals = 0;

  constructor(
    private readonly context: Context,
    private readonly unsettled: Unsettled,
  ) {
    super();
    this.writer = new Writer(context, unsettled);
    this.merger = new Merger(context.link, context.settings.maxCheckNames);
  }

  /** Requests on a common object take effect in the order of these calls. */
  async execute(body: Uint8Array, origin: Origin): Promise<Answer> {
    const began = performance.now();
    const { echo, request, rejection } = readRequest(body);
    const { result, entry, subjects }: Handled = request ? await this.carryOut(request, origin) : { result: rejection };
    const reply = toReply(result, {
      ...echo,
      registry: this.context.settings.name,
      correlationId: origin.correlationId,
    });
    this.report(reply, { entry, subjects, ms: performance.now() - began });
    return { reply, entry };
  }

  private async carryOut(request: Request, origin: Origin): Promise<Handled> {
    const { link, settings } = this.context;
    const { signal } = origin;
    const ticket: Ticket = { lane: origin.lane, number: ++this.arrivals };
    const agreement = await link.agreement(signal);
    const operation = request.instruction.plan(dialectOf(agreement, settings));
    const objection = objectionTo(request, operation, settings, agreement);
    const { subjects } = operation;
    if (request.dryRun)
      return { result: objection ?? dryRun(operation, settings.namespaces, request.transactionId), subjects };

    const written = await this.locks.hold(claimsOf(request, operation, origin), signal, async () => {
      if (operation.kind === 'write')
        return this.writer.perform({ request, write: operation, origin, ticket, objection });
      const obstacle = objection ?? (request.after.length > 0 ? await this.prerequisites(request, signal) : undefined);
      return { result: obstacle ?? (await this.read(request, operation, ticket, signal)) };
    });
    return { ...written, subjects };
  }

  private prerequisites({ after }: Request, signal: AbortSignal): Promise<Result | undefined> {
    return unmetPrerequisite(this.context, this.unsettled, after, signal).catch((error: unknown) => {
      if (error instanceof JournalError) return failure('journal-unavailable', error.message);
      throw error;
    });
  }

  private read(request: Request, read: Read, ticket: Ticket, signal: AbortSignal): Promise<Result> {
    const { deadline, transactionId, includeRaw } = request;
    const terms = { ticket, signal, deadline };
    const alone = askFor(this.context.link, { ...terms, transactionId });
    const check = transactionId === undefined && !includeRaw ? read.mergeable : undefined;
    return (check ? this.merger.run(read, check, terms, alone) : read.run(alone)).then(resultOf, unsentBecause);
  }

  /** Ids and codes only: a registry's words can quote an auth code. */
  report(reply: Reply, { entry, subjects = [], ms = 0 }: Partial<Handled> & { ms?: number } = {}): void {
    const { command, outcome, resultCode, transactionId, serverTransactionId, idempotencyKey, correlationId } = reply;
    const { recovered, replayed, error } = reply;
    const ids = { transactionId, serverTransactionId, idempotencyKey, correlationId, entry };
    const objects = subjects.length > 0 ? subjects.slice(0, MOST_LOGGED_OBJECTS) : undefined;
    const facts = {
      command,
      objects,
      outcome,
      resultCode,
      error: error?.type,
      recovered,
      replayed,
      ...ids,
      ms: Math.round(ms),
    };
    this.context.log[outcome === 'unknown' ? 'warn' : 'info'](facts, ANSWERED);
    this.emit('answered', reply, ms);
  }
}

function claimsOf({ idempotencyKey, after }: Request, operation: Operation, { identity }: Origin): Map<string, Mode> {
  const claim = (names: string[], mode: Mode) => names.map((name) => [name, mode] as const);
  const prerequisites = claim(
    after.map((key) => `key:${key}`),
    'read',
  );
  if (operation.kind === 'read') return new Map([...prerequisites, ...claim(operation.subjects, 'read')]);
  const repeats = [idempotencyKey && `key:${idempotencyKey}`, identity && `message:${identity.fingerprint}`];
  const own = [...operation.subjects, ...repeats.flatMap((name) => name ?? [])];
  return new Map([...prerequisites, ...claim(operation.references, 'refer'), ...claim(own, 'write')]);
}
