import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import { type Counters, LOGIN_STATES, type LoginView } from '../ipc/login-health';

const DURATION_BUCKETS_SECONDS = [0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 120];

type GaugeValue = number | undefined;

/**
 * The Prometheus metrics of all workers. They are kept in the supervisor, so that counters survive a worker's restart.
 */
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
    buckets: DURATION_BUCKETS_SECONDS,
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

  add(registry: string, { durations: durationsByCommand, reconnects }: Counters): void {
    for (const [peer, count] of Object.entries(reconnects)) this.reconnects.inc({ registry, peer }, count);
    for (const [command, byOutcome] of durationsByCommand) {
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
    // Start each counter at 0, because Prometheus sees no increase in a counter that first appears as 1.
    for (const { registry } of this.logins()) this.restarts.inc({ registry }, 0);
    return this.registry.metrics();
  }

  private counter(name: string, help: string, labels: string[]): Counter {
    const labelNames = ['registry', ...labels];
    return new Counter({ name: `eppq_${name}_total`, help, labelNames, registers: this.registers });
  }

  private gauge(name: string, help: string, read: (login: LoginView) => GaugeValue): void {
    this.collectedGauge(name, help, [], (login) => [[{}, read(login)]]);
  }

  private gaugeBy(label: string, name: string, help: string, read: (login: LoginView) => Record<string, number>): void {
    this.collectedGauge(name, help, [label], (login) =>
      Object.entries(read(login)).map(([key, value]) => [{ [label]: key }, value]),
    );
  }

  /**
   * Registers a gauge that is rebuilt for each scrape, so that a removed login or an unknown value leaves no series.
   */
  private collectedGauge(
    name: string,
    help: string,
    labels: string[],
    read: (login: LoginView) => [object, GaugeValue][],
  ) {
    const collect = () => {
      gauge.reset();
      for (const login of this.logins()) {
        for (const [extraLabels, value] of read(login))
          if (value !== undefined) gauge.set({ registry: login.registry, ...extraLabels }, value);
      }
    };
    const labelNames = ['registry', ...labels];
    const gauge: Gauge = new Gauge({ name: `eppq_${name}`, help, labelNames, registers: this.registers, collect });
  }
}
