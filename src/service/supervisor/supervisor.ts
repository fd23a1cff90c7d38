import { EventEmitter } from 'node:events';
import { isDeepStrictEqual } from 'node:util';
import type { Config } from '../../config/load';
import type { LoginConfig } from '../../config/login';
import { UsageError } from '../../util/text';
import { WorkerManager, type WorkerEvents } from './worker-manager';
import type { Output } from './output';
import type { Assignment } from '../ipc/protocol';
import { IpcRequestSender } from './ipc-request-sender';
import type { Move } from '../cluster/rebalancing';
import { StartLimiter } from './start-limiter';
import type { LoginView } from '../ipc/login-health';

export function assignmentsIn({ rabbitmq, http, events, journal, logins }: Config): Assignment[] {
  if (!rabbitmq && http.port === undefined) {
    throw new UsageError('There is nothing to serve: set rabbitmq.url or EPPQ_AMQP_URL, or http.port');
  }
  // With no broker, a message that we polled would have nowhere to go.
  return logins.map((login) => ({ login: rabbitmq ? login : { ...login, poll: false }, rabbitmq, events, journal }));
}

/** Runs one child for each login. */
export class Supervisor extends EventEmitter<WorkerEvents> {
  private readonly keepers = new Map<string, WorkerManager>();
  /** Those that were told to stop, until they have. */
  private readonly leaving = new Map<WorkerManager, Promise<unknown>>();
  private readonly relays = new Map<string, IpcRequestSender>();
  private readonly starts = new StartLimiter();

  constructor(
    private readonly script: string,
    private readonly output: Output,
  ) {
    super();
  }

  logins(): LoginView[] {
    const leaving = [...this.leaving.keys()].map(({ view }): LoginView => ({ ...view, state: 'stopping' }));
    const views = [...leaving, ...[...this.keepers.values()].map(({ view }) => view)];
    return [...new Map(views.map((view) => [view.registry, view])).values()];
  }

  /** Starts, replaces and stops children to match. A login whose settings are the same is not disturbed. */
  apply(assignments: Assignment[], { isReload = false } = {}): void {
    const wanted = new Map(assignments.map((assignment) => [assignment.login.name, assignment]));
    for (const [name, keeper] of this.keepers) {
      if (isDeepStrictEqual(keeper.assignment, wanted.get(name))) continue;
      this.keepers.delete(name);
      const stopped = keeper.stop().then(() => this.leaving.delete(keeper));
      this.leaving.set(keeper, stopped);
    }
    for (const [name, assignment] of wanted) {
      const keeper = this.keepers.get(name) ?? this.hire(assignment);
      this.keepers.set(name, keeper);
      if (isReload) keeper.tellOfReload();
    }
    for (const [name, relay] of this.relays) relay.setServed(wanted.has(name));
    this.emit('change');
  }

  handOver(move: Move): void {
    this.keepers.get(move.login)?.handOver(move);
  }

  /** It outlasts the replacement of the login's child. */
  relayFor(name: string): IpcRequestSender {
    const relay = this.relays.get(name) ?? new IpcRequestSender(name);
    this.relays.set(name, relay);
    return relay;
  }

  async stop(): Promise<void> {
    this.apply([]);
    await Promise.all(this.leaving.values());
  }

  /** It waits for whoever had its name or its account, or the two together could exceed the session limit. */
  private hire(assignment: Assignment): WorkerManager {
    const { script, output, starts } = this;
    const { login } = assignment;
    const predecessors = [...this.leaving].flatMap(([keeper, stopped]) => {
      const old = keeper.assignment.login;
      if (old.name === login.name) return stopped;
      if (!isSameAccount(old, login)) return [];
      const warning = `This login takes over the account of ${old.name}, but not its journal, keys or queues`;
      output.log.warn({ registry: login.name }, warning);
      return stopped;
    });
    return new WorkerManager(
      assignment,
      { script, output, starts, news: this, relay: this.relayFor(login.name) },
      Promise.all(predecessors),
    );
  }
}

function isSameAccount(one: LoginConfig, other: LoginConfig): boolean {
  return one.login.toLowerCase() === other.login.toLowerCase() && one.host.toLowerCase() === other.host.toLowerCase();
}
