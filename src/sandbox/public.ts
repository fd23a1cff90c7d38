// The package `eppq/sandbox`. What is exported here is kept for ever.
/// <reference types="node" preserve="true" />
import type { SandboxOptions } from './options';
import { type Sandbox as Whole, startSandbox as start } from './sandbox';

export type { SandboxOptions };

/** A running registry: the actions of its control channel as methods, and what a client needs to reach it. */
export type Sandbox = Pick<
  Whole,
  | ('host' | 'port' | 'certificate' | 'registrars' | 'tlds' | 'close')
  | ('configure' | 'inject' | 'clearFaults' | 'dropConnections' | 'setPrices' | 'setPremium' | 'setBalance' | 'decide')
  | ('autoRenew' | 'setExpiry' | 'readLagMs')
  | ('sessions' | 'balance' | 'ledger' | 'history' | 'notices' | 'domain')
>;

/** Starts a registry in this process, by default on a free port of 127.0.0.1. */
export const startSandbox: (options?: SandboxOptions) => Promise<Sandbox> = start;

export { writeConfig } from './write-config';
