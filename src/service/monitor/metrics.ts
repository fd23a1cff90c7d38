import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import { LOGIN_STATES, type LoginView, type Counters } from '../ipc/login-health';

const SECONDS = [0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 120];

type Reading = number | undefined;

/** The metrics of all children. They live in the supervisor, so that counters outlast any child. */
export class Metrics {
  private readonly registry = new Registry();
  private readonly registers = [this.registry];
  readonly contentType = this.registry.contentType;

  private readonly commands = this.counter('commands', 'Requests answered.', ['command', 'outcome']);
  private readonly reconnects = this.counter('reconnects', 'Connections lost, and so to be made again.', ['peer']);
  private readonly restarts = this.counter('child_restarts', 'Children that died or hung.', []);
  private readonly durations = new Histogram({
    name: 'eppq_command_duration_seconds',
    help: 'Time from taking a request to having its reply.',
    labelNames: ['registry', 'command'],
    buckets: SECONDS,
    registers: this.registers,
  });

  constructor(private readonly logins: () => LoginView[]) {
    this.gaugeBy('state', 'login_state', "1 for the login's state, 0 for the others.", ({ state }) =>
      Object.fromEntries(LOGIN_STATES.map((name) => [name, Number(name === state)])),
    );
    this.gauge('sessions', 'Sessions that are logged in.', ({ sessions }) => sessions);
    this.gauge('sessions_wanted', 'Sessions that are configured.', ({ sessionsWanted }) => sessionsWanted);
    this.gauge('poll_backlog', "Messages in the registry's queue at the last poll.", ({ pollBacklog }) => pollBacklog);
    this.gaugeBy('standing', 'unsettled_writes', 'Writes with no outcome yet.', ({ unsettled }) => unsettled ?? {});
    this.gauge(
      'client_certificate_expiry_timestamp_seconds',
      'When the client certificate expires.',
      ({ certificateExpiry }) => (certificateExpiry === undefined ? undefined : Date.parse(certificateExpiry) / 1000),
    );
  }

  add(registry: string, { answers, reconnects }: Counters): void {
    for (const [peer, count] of Object.entries(reconnects)) this.reconnects.inc({ registry, peer }, count);
    for (const [command, byOutcome] of answers) {
      const durations = this.durations.labels({ registry, command });
      for (const [outcome, times] of Object.entries(byOutcome)) {
        this.commands.inc({ registry, command, outcome }, times.length);
        for (const ms of times) durations.observe(ms / 1000);
      }
    }
  }

  addRestart(registry: string): void {
    this.restarts.inc({ registry });
  }

  render(): Promise<string> {
    // Prometheus sees no increase in a counter that first appears as 1.
    for (const { registry } of this.logins()) this.restarts.inc({ registry }, 0);
    return this.registry.metrics();
  }

  private counter(name: string, help: string, labels: string[]): Counter {
    const labelNames = ['registry', ...labels];
    return new Counter({ name: `eppq_${name}_total`, help, labelNames, registers: this.registers });
  }

  private gauge(name: string, help: string, read: (login: LoginView) => Reading): void {
    this.collected(name, help, [], (login) => [[{}, read(login)]]);
  }

  private gaugeBy(label: string, name: string, help: string, read: (login: LoginView) => Record<string, number>): void {
    this.collected(name, help, [label], (login) =>
      Object.entries(read(login)).map(([key, value]) => [{ [label]: key }, value]),
    );
  }

  /** Read anew for each scrape, so that a removed login, or a value that is no longer known, leaves no series. */
  private collected(name: string, help: string, labels: string[], read: (login: LoginView) => [object, Reading][]) {
    const collect = () => {
      gauge.reset();
      for (const login of this.logins()) {
        for (const [more, value] of read(login))
          if (value !== undefined) gauge.set({ registry: login.registry, ...more }, value);
      }
    };
    const labelNames = ['registry', ...labels];
    const gauge: Gauge = new Gauge({ name: `eppq_${name}`, help, labelNames, registers: this.registers, collect });
  }
}
