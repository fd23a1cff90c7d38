import type { PlatformSettings } from '../catalog/negotiate';
import type { UriMap } from '../epp/namespaces';
import type { Permit } from '../util/permit';
import type { AccessPolicy } from './authorise';

export interface ExecutionSettings extends PlatformSettings {
  /** The key under `registries`. */
  name: string;
  login: string;
  environment: 'production' | 'ote';
  registrarId: string;
  /** Command names, and `read` for all reads. */
  allow?: string[];
  poll: { intervalMs: number } | false;
  accessPolicy?: AccessPolicy;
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
