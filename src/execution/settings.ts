import type { Platform } from '../epp/dialect';
import type { UriMap } from '../epp/namespaces';
import type { Permit } from '../util/permit';

export interface ExecutionSettings {
  /** The key under `registries`. */
  name: string;
  login: string;
  environment: 'production' | 'ote';
  registrarId: string;
  /** Command names, and `read` for all reads. */
  allow?: string[];
  poll: { intervalMs: number } | false;
  platform?: Platform;
  namespaces: UriMap;
  maxCheckNames: number;
  commandTimeoutMs: number;
  settleDelayMs: number;
  /** How far the registry's reads may be behind its writes. */
  readLagMs: number;
  unknownAfterMs: number;
  resend: boolean;
  /** Only with a journal that hosts share. */
  permit?: Permit;
}
