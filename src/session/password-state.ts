import { scryptSync } from 'node:crypto';
import type { Credentials } from '../epp/service/login';
import type { Notes } from '../util/notes';
import { isRecord } from '../util/values';
import { escapeText } from '../xml/entities';

/** How long eppq waits after a refused password, so that the registry does not lock the account. */
export const LOCKOUT_MS = 15 * 60_000;

/** The `password` note in the journal. Its keys are stored. */
interface PasswordNote {
  /** A hash of the credentials that the note is about. A corrected password has another hash, and is tried at once. */
  credentials: string;
  /** `attempted`: `newPassword` was sent, and its answer may have been lost. `made`: the registry accepted it. */
  change?: 'attempted' | 'made';
  /** The end of the lockout. No login is tried before this time. */
  barredUntil?: number;
}

/** Remembers across restarts which password to try first, and whether logins are locked out after a refusal. */
export class PasswordState {
  private constructor(
    private readonly credentials: Credentials,
    private readonly notes: Notes,
    private note: PasswordNote,
  ) {}

  static async load(given: Credentials & { host: string }, notes: Notes): Promise<PasswordState> {
    const { host, login, password, newPassword } = given;
    // The hash is slow, because it is stored and EPP passwords are short. It needs little memory, because every worker
    // computes one.
    const hash = scryptSync(JSON.stringify([password, newPassword]), `${login}@${host}`, 16, { N: 1024, p: 8 });
    const credentials = hash.toString('hex');
    const stored = await notes.read('password');
    const isCurrent = isRecord(stored) && stored.credentials === credentials;
    return new PasswordState({ login, password, newPassword }, notes, { ...(isCurrent && stored), credentials });
  }

  get lockoutMs(): number {
    return Math.max(0, Math.min(LOCKOUT_MS, (this.note.barredUntil ?? 0) - Date.now()));
  }

  /** The credentials to try, in order, until the registry does not refuse them as a wrong password. */
  get candidates(): Credentials[] {
    const { login, password, newPassword } = this.credentials;
    if (newPassword === undefined || newPassword === password) return [{ login, password }];
    const changed = { login, password: newPassword };
    return this.note.change ? [changed, this.credentials] : [this.credentials, changed];
  }

  /** Call this before sending a login, so that a password change is remembered even if its answer is lost. */
  async recordAttempt({ newPassword }: Credentials): Promise<void> {
    if (newPassword !== undefined) await this.save({ change: 'attempted' });
  }

  async recordSuccess({ password, newPassword }: Credentials): Promise<void> {
    if (this.credentials.newPassword === undefined) return;
    const isChanged = (newPassword ?? password) === this.credentials.newPassword;
    await this.save({ change: isChanged ? 'made' : undefined });
  }

  async lockOut(ms: number): Promise<void> {
    await this.save({ barredUntil: Date.now() + ms });
  }

  async clearLockout(): Promise<void> {
    if (this.lockoutMs > 0) await this.save({ barredUntil: undefined });
  }

  private async save(change: Partial<PasswordNote>): Promise<void> {
    this.note = { ...this.note, ...change };
    await this.notes.write('password', this.note);
  }
}

/** Masks the login's passwords in a text. Some registries quote a refused password in their error message. */
export function withoutPasswords(text: string, { password, newPassword }: Omit<Credentials, 'login'>): string {
  const secrets = [password, newPassword ?? password].flatMap((secret) => [escapeText(secret), secret]);
  // The longest goes first, because a new password is often the old one with a suffix.
  return secrets
    .sort((a, b) => b.length - a.length)
    .reduce((rest, secret) => rest.replaceAll(secret, '********'), text);
}
