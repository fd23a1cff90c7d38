import type { LoginConfig } from '../../config/login';
import type { LoginView, LoginHealth } from '../ipc/login-health';

/** What the supervisor knows of one login, across the lives of its children. */
export class LoginStatusTracker {
  private vitals: LoginHealth = { state: 'starting', sessions: 0 };
  private since = new Date().toISOString();
  private restarts = 0;
  failedAt?: string;

  constructor(
    private readonly login: LoginConfig,
    private readonly onChange: () => void,
  ) {}

  get view(): LoginView {
    const { login, vitals, since, restarts, failedAt } = this;
    return { registry: login.name, ...vitals, since, sessionsWanted: login.sessions, restarts, failedAt };
  }

  /** What a new child cannot know yet stays as its predecessor left it. */
  update(vitals: LoginHealth): void {
    const { state: before, lastError, certificateExpiry } = this.vitals;
    const state = before === 'restarting' && vitals.state === 'starting' ? before : vitals.state;
    this.vitals = { lastError, certificateExpiry, ...vitals, state };
    if (state === before) return;
    if (state === 'up') this.failedAt = undefined;
    this.since = new Date().toISOString();
    this.onChange();
  }

  noteDeath(message: string): void {
    this.restarts++;
    const { unsettled } = this.vitals;
    this.update({
      state: 'restarting',
      sessions: 0,
      unsettled,
      lastError: { time: new Date().toISOString(), message },
    });
  }
}
