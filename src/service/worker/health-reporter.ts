import type { Broker } from '../../amqp/broker';
import type { AmqpTransport } from '../../amqp/amqp-transport';
import type { Reply } from '../../epp/reply';
import type { Engine } from '../../execution/engine';
import { ANSWERED } from '../../execution/executor';
import { UNSETTLED } from '../../journal/journal';
import type { Obstacle, LoginLock } from '../../journal/login-lock';
import type { Poller } from '../../polling/poller';
import { certificateExpiry } from '../../session/certificate';
import { HEARTBEAT_MS } from '../ipc/protocol';
import { emptyCounters, type Counters, type LoginHealth } from '../ipc/login-health';
import type { Log } from '../../util/log';
import { messageOf } from '../../util/values';
import { pause } from '../../util/waiting';
import { countsOf } from '../../journal/journal';
import { genericCatalog } from '../../registries';

/** Stands for whatever a caller sent that is no command, so that callers cannot make up labels. */
const NO_COMMAND = 'other';
const MAX_TEXT_LENGTH = 500;
const SETTLING_AFTER_MS = 2000;

interface Parts {
  engine: Engine;
  loginLock: LoginLock;
  transport?: AmqpTransport;
  poller?: Poller;
}

/** Gathers, in a child, what its next heartbeat tells the supervisor. */
export class HealthReporter {
  private parts?: Parts;
  private obstacle?: Obstacle;
  private journalFault?: string;
  private tally = emptyCounters();
  private readonly known: Pick<LoginHealth, 'lastError' | 'unsettled' | 'isSettling' | 'certificateExpiry'> = {};

  constructor(private readonly stopping: AbortSignal) {}

  /** The same log, with its latest complaint kept for `eppq status` whatever the level. */
  overhear(log: Log): Log {
    const noting = (level: 'warn' | 'error') => (first: unknown, second?: string) => {
      const text = second ?? String(first);
      if (text !== ANSWERED)
        this.known.lastError = { time: new Date().toISOString(), message: text.slice(0, MAX_TEXT_LENGTH) };
      if (second === undefined) log[level](first);
      else log[level](first, second);
    };
    return {
      debug: (...words: Parameters<Log['debug']>) => log.debug(...words),
      info: (...words: Parameters<Log['info']>) => log.info(...words),
      warn: noting('warn'),
      error: noting('error'),
      isLevelEnabled: (level) => log.isLevelEnabled(level),
    };
  }

  readonly noteObstacle = (obstacle: Obstacle | undefined): void => {
    this.obstacle = obstacle;
  };

  /** Resolves when the signal aborts. */
  async follow(parts: Parts, signal: AbortSignal): Promise<void> {
    const { engine, transport } = (this.parts = parts);
    engine.executor.on('answered', (reply, ms) => this.count(reply, ms));
    engine.pool.on('sessionLost', () => this.tally.reconnects.registry++);
    transport?.broker.on('lineLost', () => this.tally.reconnects.broker++);
    this.known.certificateExpiry = certificateExpiry(engine.settings)?.toISOString();
    while (!signal.aborted) {
      await this.checkJournal(parts);
      // From the journal, since that also holds what waits for an operator.
      const entries = await engine.journal.find({ standings: UNSETTLED }).catch(() => undefined);
      this.known.unsettled = entries && countsOf(entries);
      this.known.isSettling = entries?.some(({ time, doubt }) => !doubt && Date.now() - time > SETTLING_AFTER_MS);
      await pause(HEARTBEAT_MS, signal);
    }
  }

  /** Starts a new tally. */
  readonly report = (): { vitals: LoginHealth; tally: Counters } => {
    const { tally, parts } = this;
    this.tally = emptyCounters();
    const live = parts && {
      broker: parts.transport && contactOf(parts.transport.broker),
      pollBacklog: parts.poller?.backlog,
    };
    const sessions = parts?.engine.pool.sessions ?? 0;
    return { tally, vitals: { ...this.condition(), sessions, ...live, ...this.known } };
  };

  private async checkJournal({ loginLock, engine: { log } }: Parts): Promise<void> {
    const fault = await loginLock.check?.().then(() => undefined, messageOf);
    if (fault === this.journalFault || loginLock.lost.aborted) return;
    this.journalFault = fault;
    if (fault === undefined) log.info('The journal can be written again');
    else log.error(`No write is sent. ${fault}`);
  }

  private condition(): Pick<LoginHealth, 'state' | 'reason'> {
    if (this.stopping.aborted) return { state: 'stopping' };
    if (this.obstacle) return { state: this.obstacle.state, reason: this.obstacle.reason };
    if (this.journalFault !== undefined) return { state: 'no-journal', reason: this.journalFault };
    if (!this.parts) return { state: 'starting' };
    const { engine, transport } = this.parts;
    const { state } = engine.pool;
    if (state.name === 'down') return { state: 'down', reason: state.reason.slice(0, MAX_TEXT_LENGTH) };
    if (!transport) return { state: state.name === 'up' ? 'up' : 'starting' };
    const { broker, consumer } = transport;
    if (broker.trouble !== undefined) return { state: 'no-broker', reason: broker.trouble };
    return consumer.isConsuming ? { state: 'up' } : { state: 'starting', reason: consumer.obstacle };
  }

  private count({ command, outcome }: Reply, ms: number): void {
    const { answers } = this.tally;
    const name = command !== null && genericCatalog.commands.has(command) ? command : NO_COMMAND;
    const byOutcome = answers.get(name) ?? {};
    (byOutcome[outcome] ??= []).push(ms);
    answers.set(name, byOutcome);
  }
}

function contactOf({ line }: Broker): LoginHealth['broker'] {
  if (!line) return 'away';
  return line.alarm === undefined ? 'connected' : 'alarm';
}
