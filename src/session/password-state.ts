import { scryptSync } from 'node:crypto';
import type { Credentials } from '../epp/service/login';
import type { Notes } from '../util/notes';
import { isRecord } from '../util/values';

export const LOCKOUT_MS = 15 * 60_000;

interface Memory {
  /** Ties the note to the credentials that it is about, so that a corrected password is tried at once. */
  credentials: string;
  /** `attempted`: `newPassword` was sent, and its answer may have been lost. */
  change?: 'attempted' | 'made';
  barredUntil?: number;
}

/** Remembers, across restarts, which password to offer and when not to offer any. */
export class PasswordState {
  private constructor(
    private readonly credentials: Credentials,
    private readonly notes: Notes,
    private memory: Memory,
  ) {}

  static async load(given: Credentials & { host: string }, notes: Notes): Promise<PasswordState> {
    const { host, login, password, newPassword } = given;
    // A slow hash, because the note is stored and EPP passwords are short; a small one, because memory is per login.
    const hash = scryptSync(JSON.stringify([password, newPassword]), `${login}@${host}`, 16, { N: 1024, p: 8 });
    const credentials = hash.toString('hex');
    const note = await notes.read('password');
    const isCurrent = isRecord(note) && note.credentials === credentials;
    return new PasswordState({ login, password, newPassword }, notes, { ...(isCurrent && note), credentials });
  }

  get barredForMs(): number {
    return Math.max(0, Math.min(LOCKOUT_MS, (this.memory.barredUntil ?? 0) - Date.now()));
  }

  /** What to offer, in order, until one is not refused as a wrong password. */
  get offers(): Credentials[] {
    const { login, password, newPassword } = this.credentials;
    if (newPassword === undefined || newPassword === password) return [{ login, password }];
    const changed = { login, password: newPassword };
    return this.memory.change ? [changed, this.credentials] : [this.credentials, changed];
  }

  /** Call before an offer is sent. */
  async offering({ newPassword }: Credentials): Promise<void> {
    if (newPassword !== undefined) await this.remember({ change: 'attempted' });
  }

  async accepted({ password, newPassword }: Credentials): Promise<void> {
    if (this.credentials.newPassword === undefined) return;
    const isChanged = (newPassword ?? password) === this.credentials.newPassword;
    await this.remember({ change: isChanged ? 'made' : undefined });
  }

  async bar(ms: number): Promise<void> {
    await this.remember({ barredUntil: Date.now() + ms });
  }

  async pardon(): Promise<void> {
    if (this.barredForMs > 0) await this.remember({ barredUntil: undefined });
  }

  private async remember(change: Partial<Memory>): Promise<void> {
    this.memory = { ...this.memory, ...change };
    await this.notes.write('password', this.memory);
  }
}
