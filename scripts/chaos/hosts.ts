import type { Sandbox } from '../../src/sandbox';
import { pause, resultWithin } from '../../src/util/waiting';
import type { Service } from '../harness/service';
import { until } from '../harness/until';
import { SESSIONS } from './run';
import { registrarOf } from './step';

type Login = keyof typeof SESSIONS;
export type HostIndex = 0 | 1;

const LOGINS = Object.keys(SESSIONS) as Login[];
const TIMEOUT_MS = 80_000;
/** How long a host stays frozen after the takeover, so that the new owner can first resend that host's writes. */
const EXTRA_FREEZE_MS = 5000;

/** Two supervisors that share one configuration, with methods to kill, restart and freeze them. */
export class Hosts {
  /** Every supervisor that was started, including those that have exited. */
  readonly all: Service[] = [];
  /**
   * The time from each disruption until the other host answered a request. That is measured instead of when it starts
   * to consume, because the broker may deliver nothing to it for a while.
   */
  readonly takeovers: { after: 'kill' | 'freeze' | 'stop'; ms: number }[] = [];
  /** The moments at which a login had more sessions than its setting allows. */
  readonly sessionExcesses: string[] = [];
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

  /** Waits until each host owns one login and is the standby for the other. Resolves with the login of `hostIndex`. */
  async untilSpread(hostIndex: HostIndex = 0): Promise<Login> {
    const [own, other] = [() => this.pair[hostIndex], () => this.pair[hostIndex === 0 ? 1 : 0]];
    const loginOwnedBy = (owner: Service, standby: Service) =>
      LOGINS.find((login) => owner.isServing(login) && standby.isStandingBy(login));
    const ownLoginIfSpread = () => loginOwnedBy(other(), own()) && loginOwnedBy(own(), other());
    return until(ownLoginIfSpread, TIMEOUT_MS, () => 'The logins did not spread over the two hosts.');
  }

  async kill(hostIndex: HostIndex): Promise<void> {
    await this.takeOver(hostIndex, 'kill', (service) => service.signal('SIGKILL'));
    this.pair[hostIndex] = this.start();
  }

  async killWorker(hostIndex: HostIndex): Promise<void> {
    const pid = this.pair[hostIndex].childPid(await this.untilSpread(hostIndex));
    if (pid) process.kill(pid, 'SIGKILL');
    await until(() => !LOGINS.some((login) => this.pair[hostIndex].childPid(login) === pid), TIMEOUT_MS);
  }

  async restart(hostIndex: HostIndex): Promise<void> {
    await this.takeOver(hostIndex, 'stop', (service) => service.signal('SIGTERM'));
    await this.pair[hostIndex].exited;
    this.pair[hostIndex] = this.start();
  }

  async freeze(hostIndex: HostIndex): Promise<void> {
    const service = this.pair[hostIndex];
    const login = await this.takeOver(hostIndex, 'freeze', (_, owned) => {
      service.signalAll('SIGSTOP');
      this.frozenSessions.set(owned, SESSIONS[owned]);
    });
    await pause(EXTRA_FREEZE_MS);
    service.signalAll('SIGCONT');
    await until(() => service.isStandingBy(login), TIMEOUT_MS);
    this.frozenSessions.clear();
  }

  private start(): Service {
    const service = this.serve();
    this.all.push(service);
    return service;
  }

  private async takeOver(
    hostIndex: HostIndex,
    after: 'kill' | 'freeze' | 'stop',
    disrupt: (service: Service, login: Login) => void,
  ) {
    const login = await this.untilSpread(hostIndex);
    const began = performance.now();
    disrupt(this.pair[hostIndex], login);
    const describeTimeout = () => `No host took over ${login} after a ${after}.`;
    await until(() => this.pair[hostIndex === 0 ? 1 : 0].isServing(login), TIMEOUT_MS, describeTimeout);
    await resultWithin(TIMEOUT_MS, this.probe(login));
    this.takeovers.push({ after, ms: Math.round(performance.now() - began) });
    return login;
  }

  private countSessions(): void {
    for (const login of LOGINS) {
      const live = this.sandbox.sessions(registrarOf(login)) - (this.frozenSessions.get(login) ?? 0);
      if (live > SESSIONS[login]) this.sessionExcesses.push(`${login} had ${live} at ${new Date().toISOString()}`);
    }
  }
}
