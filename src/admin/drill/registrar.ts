import { randomUUID } from 'node:crypto';
import { isWrite } from '../../client/is-write';
import type { Request } from '../../client/request';
import type { DomainInfo } from '../../epp/domain/info';
import type { Reply } from '../../epp/reply';
import type { Raw } from '../../input/fields';
import type { DrillReport } from './report';

/** A login as the drill uses it. */
export interface Account {
  login: string;
  /** The account's `clID` at the registry. */
  registrarId: string;
  /** Whether a supervisor polls this login, in which case its notices arrive as events. */
  isPolled: boolean;
  send(request: Request): Promise<Reply>;
}

/** Thrown when a step of the drill cannot continue. The message is shown to the user. */
export class DrillAborted extends Error {}

/** One of the drill's two registrars. Its commands are recorded on the report's timeline. */
export class Registrar {
  constructor(
    readonly account: Account,
    private readonly report: DrillReport,
  ) {}

  get login(): string {
    return this.account.login;
  }

  hasId(registrarId: unknown): boolean {
    return typeof registrarId === 'string' && registrarId.toLowerCase() === this.account.registrarId.toLowerCase();
  }

  /** Sends a command without adding it to the timeline. This is for commands that are repeated while waiting. */
  async sendUnrecorded(command: string, data: Raw = {}): Promise<Reply> {
    const idempotencyKey = isWrite({ command, data }) ? `drill-${randomUUID()}` : undefined;
    this.report.addSecret(data.authInfo);
    const reply = await this.account.send({ command, data, idempotencyKey });
    this.report.addSecret(reply.data?.authInfo);
    return reply;
  }

  async send(command: string, data: Raw = {}): Promise<Reply> {
    const reply = await this.sendUnrecorded(command, data);
    this.report.addReply(this.login, typeof data.op === 'string' ? `${command} ${data.op}` : command, reply);
    return reply;
  }

  /** Sends a command, and throws `DrillAborted` unless it succeeds. */
  async sendOrAbort(command: string, data: Raw = {}): Promise<Reply> {
    const reply = await this.send(command, data);
    if (!reply.success) throw this.abortError(typeof data.op === 'string' ? `the ${data.op}` : command, reply);
    return reply;
  }

  abortError(what: string, reply: Reply): DrillAborted {
    return new DrillAborted(`${what} by ${this.login} was ${reply.outcome}: ${this.report.reasonOf(reply)}`);
  }

  /** Returns the domain's info, or `undefined` if the registry refuses to show the domain to this registrar. */
  async info(name: string): Promise<DomainInfo | undefined> {
    const reply = await this.send('infoDomain', { name });
    if (!reply.success && reply.outcome !== 'refused') throw this.abortError('infoDomain', reply);
    return reply.success ? (reply.data as DomainInfo) : undefined;
  }
}
