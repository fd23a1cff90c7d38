import type { EventEmitter } from 'node:events';
import type { TLSSocket } from 'node:tls';
import { FrameDecoder, FramingError } from '../../session/framing';
import { decodeXml } from '../../xml/decode';
import { type Answer, execute, greet, refuse, throttle } from '../commands/execute';
import { readRequest, type Request } from '../protocol/request';
import type { Session } from '../registry/objects';
import type { Registry } from '../registry/registry';
import type { Cancel } from '../timers';
import type { ArmedFault, Faults } from './faults';
import { Outbox } from './outbox';

export interface CommandEvent {
  /** Of a login, the id that it gives. */
  registrar?: string;
  /** `unknown` for a frame that is no command of ours. */
  command: string;
  op?: string;
  name?: string;
  clTRID?: string;
  xml: string;
}

export interface ResponseEvent {
  registrar?: string;
  xml: string;
}

export interface Events {
  command: [CommandEvent];
  /** Just before a command is carried out, which a stall can put long after its arrival. */
  execute: [Pick<CommandEvent, 'command' | 'name'>];
  response: [ResponseEvent];
}

interface Job {
  request: Request;
  fault?: ArmedFault;
}

const GARBAGE = 'Service temporarily unavailable <<';

/** One client. Its commands are applied in order as they arrive; only their answers travel slowly. */
export class Connection {
  private readonly session: Session = { open: true, services: new Set() };
  private readonly decoder = new FrameDecoder();
  private readonly outbox: Outbox;
  private waiting: Job[] = [];
  private stalled = false;
  private cancelIdleTimer?: Cancel;

  constructor(
    private readonly socket: TLSSocket,
    private readonly registry: Registry,
    private readonly faults: Faults,
    private readonly events: EventEmitter<Events>,
  ) {
    this.outbox = new Outbox(socket, registry.timers, (xml) => {
      this.watchIdleness();
      events.emit('response', { registrar: this.registrar, xml });
    });
    socket.on('data', (chunk: Buffer) => this.receive(chunk));
    for (const event of ['end', 'error', 'close']) socket.on(event, () => this.endSession());
  }

  get registrar(): string | undefined {
    return this.session.registrar;
  }

  greet(): void {
    this.outbox.send(greet(this.registry).xml, 0);
  }

  drop(): void {
    this.endSession();
    this.socket.destroy();
  }

  /** Starts the idle time anew. A client that waits for an answer is not idle. */
  watchIdleness(): void {
    this.cancelIdleTimer?.();
    const { idleTimeoutMs } = this.registry.settings;
    if (!idleTimeoutMs || !this.session.open) return;
    this.cancelIdleTimer = this.registry.timers.after(idleTimeoutMs, () => {
      if (!this.stalled && this.outbox.isEmpty) this.hangUp(0);
    });
  }

  private receive(chunk: Buffer): void {
    const arrived = performance.now();
    // The answers to one read leave in one write.
    this.socket.cork();
    try {
      if (this.session.open) for (const frame of this.decoder.push(chunk)) this.admit(frame, arrived);
    } catch (error) {
      if (!(error instanceof FramingError)) throw error;
      this.hangUp(0);
    } finally {
      this.socket.uncork();
    }
  }

  private admit(frame: Buffer, arrived: number): void {
    if (!this.session.open) return;
    const xml = decodeXml(frame);
    const request = readRequest(frame, xml);
    const { command, op, names, clTRID } = request;
    const registrar = this.registrar ?? request.loginId;
    const fault = this.faults.takeFor(request, registrar, () => {
      this.events.emit('command', { registrar, command, op, name: names[0], clTRID, xml });
    });
    this.serve({ request, fault }, arrived);
  }

  private serve(job: Job, since: number): void {
    if (!this.session.open) return;
    if (this.stalled) this.waiting.push(job);
    else this.run(job, since + this.registry.settings.latencyMs);
  }

  private run({ request, fault }: Job, due: number): void {
    const apply = () => {
      this.events.emit('execute', { command: request.command, name: request.names[0] });
      return execute(this.registry, this.session, request);
    };
    const later = () => performance.now() + this.registry.settings.latencyMs;
    switch (fault?.type) {
      case 'hang-up-before':
        this.hangUp(due);
        break;
      case 'hang-up-after':
        apply();
        this.hangUp(due);
        break;
      case 'stall-before':
        this.stall(fault.ms, () => this.answer(apply(), later()));
        break;
      case 'stall-after': {
        const answer = apply();
        this.stall(fault.ms, () => this.answer(answer, later()));
        break;
      }
      case 'garble-after':
        this.answer({ ...apply(), xml: GARBAGE }, due);
        break;
      case 'fail-before':
      case 'refuse-login':
        this.answer(refuse(this.registry, request, fault.code), due);
        break;
      case 'throttle':
        this.answer(throttle(this.registry, request), due);
        break;
      case 'fail-after':
        this.answer(refuse(this.registry, request, fault.code, apply()), due);
        break;
      default:
        this.answer(apply(), due);
        break;
    }
  }

  /** `resume` runs even if the client has left by then, as it would at a slow registry. */
  private stall(ms: number | undefined, resume: () => void): void {
    this.stalled = true;
    if (ms === undefined) return;
    this.registry.timers.after(ms, () => {
      this.stalled = false;
      resume();
      for (const job of this.waiting.splice(0)) this.serve(job, performance.now());
    });
  }

  private answer({ xml, closes }: Answer, due: number): void {
    if (!this.session.open) return;
    this.outbox.send(xml, due);
    if (closes) this.hangUp(due);
  }

  private hangUp(due: number): void {
    this.endSession();
    this.outbox.end(due);
  }

  private endSession(): void {
    this.session.open = false;
    this.waiting = [];
    this.registry.sessions.delete(this.session);
    this.cancelIdleTimer?.();
  }
}
