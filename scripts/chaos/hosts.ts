import type { Sandbox } from '../../src/sandbox';
import { pause, within } from '../../src/util/waiting';
import type { Service } from '../harness/service';
import { until } from '../harness/until';
import { SESSIONS } from './run';
import { registrarOf } from './step';

type Login = keyof typeof SESSIONS;
export type Side = 0 | 1;

const LOGINS = Object.keys(SESSIONS) as Login[];
const PATIENCE_MS = 80_000;
/** Longer than the new owner takes to send again what the frozen one was about to send. */
const FROZEN_ON_MS = 5000;

/** Two supervisors with one configuration, and what befalls them. */
export class Hosts {
  /** Every supervisor that there has been. */
  readonly all: Service[] = [];
  /** From the blow until the other host has answered a request. It can be consuming well before it is given any. */
  readonly takeovers: { after: 'kill' | 'freeze' | 'stop'; ms: number }[] = [];
  readonly excesses: string[] = [];
  private readonly pair: [Service, Service];
  private frozenSessions = new Map<Login, number>();

  constructor(
    private readonly serve: () => Service,
    private readonly sandbox: Sandbox,
    private readonly probe: (login: Login) => Promise<void>,
  ) {
    this.pair = [this.start(), this.start()];
    sandbox.on('response', () => this.countSessions());
  }

  /** Resolves with the login that a side owns, once each has one and stands by for the other. */
  async untilSpread(side: Side = 0): Promise<Login> {
    const [own, other] = [() => this.pair[side], () => this.pair[side === 0 ? 1 : 0]];
    const only = (owner: Service, standby: Service) =>
      LOGINS.find((login) => owner.isServing(login) && standby.isStandingBy(login));
    const look = () => only(other(), own()) && only(own(), other());
    return until(look, PATIENCE_MS, () => 'The logins did not spread over the two hosts.');
  }

  async kill(side: Side): Promise<void> {
    await this.takeOver(side, 'kill', (service) => service.signal('SIGKILL'));
    this.pair[side] = this.start();
  }

  async killChild(side: Side): Promise<void> {
    const pid = this.pair[side].childPid(await this.untilSpread(side));
    if (pid) process.kill(pid, 'SIGKILL');
    await until(() => !LOGINS.some((login) => this.pair[side].childPid(login) === pid), PATIENCE_MS);
  }

  async restart(side: Side): Promise<void> {
    await this.takeOver(side, 'stop', (service) => service.signal('SIGTERM'));
    await this.pair[side].exited;
    this.pair[side] = this.start();
  }

  async freeze(side: Side): Promise<void> {
    const service = this.pair[side];
    const login = await this.takeOver(side, 'freeze', (_, owned) => {
      service.signalAll('SIGSTOP');
      this.frozenSessions.set(owned, SESSIONS[owned]);
    });
    await pause(FROZEN_ON_MS);
    service.signalAll('SIGCONT');
    await until(() => service.isStandingBy(login), PATIENCE_MS);
    this.frozenSessions.clear();
  }

  private start(): Service {
    const service = this.serve();
    this.all.push(service);
    return service;
  }

  private async takeOver(side: Side, after: 'kill' | 'freeze' | 'stop', hit: (service: Service, login: Login) => void) {
    const login = await this.untilSpread(side);
    const began = performance.now();
    hit(this.pair[side], login);
    const complaint = () => `Nobody took ${login} over after a ${after}.`;
    await until(() => this.pair[side === 0 ? 1 : 0].isServing(login), PATIENCE_MS, complaint);
    await within(PATIENCE_MS, this.probe(login));
    this.takeovers.push({ after, ms: Math.round(performance.now() - began) });
    return login;
  }

  private countSessions(): void {
    for (const login of LOGINS) {
      const live = this.sandbox.sessions(registrarOf(login)) - (this.frozenSessions.get(login) ?? 0);
      if (live > SESSIONS[login]) this.excesses.push(`${login} had ${live} at ${new Date().toISOString()}`);
    }
  }
}
