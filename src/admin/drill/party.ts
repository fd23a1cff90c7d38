import { randomUUID } from 'node:crypto';
import { isWrite } from '../../client/is-write';
import type { Request } from '../../client/request';
import type { DomainInfo } from '../../epp/domain/info';
import type { Reply } from '../../epp/reply';
import type { Raw } from '../../input/fields';
import type { Report } from './report';

export interface Account {
  login: string;
  /** Its `clID`. */
  registrarId: string;
  /** A supervisor polls for it, so its notices come as events. */
  isPolled: boolean;
  send(request: Request): Promise<Reply>;
}

/** The drill cannot go on. Its message is for the user. */
export class DrillAborted extends Error {}

/** One of the two registrars. What it does goes on the timeline. */
export class Party {
  constructor(
    readonly account: Account,
    private readonly report: Report,
  ) {}

  get login(): string {
    return this.account.login;
  }

  is(registrarId: unknown): boolean {
    return typeof registrarId === 'string' && registrarId.toLowerCase() === this.account.registrarId.toLowerCase();
  }

  /** Off the timeline, for what is repeated while waiting. */
  async quietly(command: string, data: Raw = {}): Promise<Reply> {
    const idempotencyKey = isWrite({ command, data }) ? `drill-${randomUUID()}` : undefined;
    this.report.conceal(data.authInfo);
    const reply = await this.account.send({ command, data, idempotencyKey });
    this.report.conceal(reply.data?.authInfo);
    return reply;
  }

  async ask(command: string, data: Raw = {}): Promise<Reply> {
    const reply = await this.quietly(command, data);
    this.report.addReply(this.login, typeof data.op === 'string' ? `${command} ${data.op}` : command, reply);
    return reply;
  }

  /** Halts unless it succeeds. */
  async must(command: string, data: Raw = {}): Promise<Reply> {
    const reply = await this.ask(command, data);
    if (!reply.success) throw this.halt(typeof data.op === 'string' ? `the ${data.op}` : command, reply);
    return reply;
  }

  halt(what: string, reply: Reply): DrillAborted {
    return new DrillAborted(`${what} by ${this.login} was ${reply.outcome}: ${this.report.reasonOf(reply)}`);
  }

  /** Nothing where the registry does not show it to this party. */
  async info(name: string): Promise<DomainInfo | undefined> {
    const reply = await this.ask('infoDomain', { name });
    if (!reply.success && reply.outcome !== 'refused') throw this.halt('infoDomain', reply);
    return reply.success ? (reply.data as DomainInfo) : undefined;
  }
}
