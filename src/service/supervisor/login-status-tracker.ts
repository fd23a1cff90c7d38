import type { LoginConfig } from '../../config/login';
import type { LoginHealth, LoginView } from '../ipc/login-health';

/** Holds what the supervisor knows about one login, across restarts of its worker. */
export class LoginStatusTracker {
  private health: LoginHealth = { state: 'starting', sessions: 0 };
  private since = new Date().toISOString();
  private restarts = 0;
  failedAt?: string;

  constructor(
    private readonly login: LoginConfig,
    private readonly onChange: () => void,
  ) {}

  get view(): LoginView {
    const { login, health, since, restarts, failedAt } = this;
    return { registry: login.name, ...health, since, sessionsWanted: login.sessions, restarts, failedAt };
  }

  /** Applies a heartbeat. The last error and certificate expiry are kept until a new worker reports its own. */
  update(health: LoginHealth): void {
    const { state: previousState, lastError, certificateExpiry } = this.health;
    const state = previousState === 'restarting' && health.state === 'starting' ? previousState : health.state;
    this.health = { lastError, certificateExpiry, ...health, state };
    if (state === previousState) return;
    if (state === 'up') this.failedAt = undefined;
    this.since = new Date().toISOString();
    this.onChange();
  }

  recordCrash(message: string): void {
    this.restarts++;
    const { unsettled } = this.health;
    this.update({
      state: 'restarting',
      sessions: 0,
      unsettled,
      lastError: { time: new Date().toISOString(), message },
    });
  }
}
