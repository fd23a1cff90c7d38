import { EventEmitter, once } from 'node:events';
import type { AddressInfo, Socket } from 'node:net';
import { createServer, type Server, type TLSSocket } from 'node:tls';
import { z } from 'zod';
import { setFunds } from './billing/bills';
import { warnIfLow } from './billing/low-balance';
import { formatMoney } from './billing/money';
import { funds, namePattern, type Prices, rates } from './billing/terms';
import { changedSettings, moment, resolveOptions, type SandboxOptions, type Settings, type Setup } from './options';
import { autoRenew } from './registry/auto-renew';
import type { Domain } from './registry/objects';
import { endReview } from './registry/pending';
import { type Change, type Charge, type DomainSnapshot, type Notice, snapshotOf } from './registry/records';
import { Registry } from './registry/registry';
import { pendingStatusOf } from './registry/statuses';
import { type Identity, makeIdentity } from './server/certificate';
import { Connection, type Events } from './server/connection';
import { type Fault, Faults } from './server/faults';
import { UsageError, validated } from './usage';

/** Starts a registry that keeps everything in memory, and resolves once it listens. */
export async function startSandbox(options: SandboxOptions = {}): Promise<Sandbox> {
  const setup = resolveOptions(options);
  const sandbox = new Sandbox(setup, await makeIdentity(setup.host));
  await sandbox.listen();
  return sandbox;
}

export class Sandbox extends EventEmitter<Events> {
  readonly host: string;
  port: number;
  /** PEM, for clients to trust as their `ca`. */
  readonly certificate: string;
  readonly tlds: readonly string[];
  readonly ledger: readonly Charge[];
  readonly history: readonly Change[];

  private readonly registry: Registry;
  private readonly faults = new Faults();
  private readonly server: Server;
  private readonly connections = new Set<Connection>();
  /** Also those still in their handshake, which would keep the server from closing. */
  private readonly sockets = new Set<Socket>();
  private closed?: Promise<unknown>;

  constructor(setup: Setup, identity: Identity) {
    super();
    this.host = setup.host;
    this.port = setup.port;
    this.certificate = identity.cert;
    this.tlds = setup.tlds;
    this.registry = new Registry(setup);
    this.ledger = this.registry.ledger;
    this.history = this.registry.history;
    this.openBooks(setup);

    const clientCheck = setup.clientCa ? { ca: setup.clientCa, requestCert: true, rejectUnauthorized: true } : {};
    this.server = createServer({ ...identity, ...clientCheck, noDelay: true }, (socket) => this.accept(socket));
    this.server.on('connection', (socket: Socket) => {
      this.sockets.add(socket);
      socket.once('close', () => this.sockets.delete(socket));
    });
  }

  /** Ids with their passwords as they are now: a login can change one. */
  get registrars(): Record<string, string> {
    return Object.fromEntries(this.registry.passwords);
  }

  get readLagMs(): number {
    return this.registry.settings.readLagMs;
  }

  async listen(): Promise<void> {
    await once(this.server.listen(this.port, this.host), 'listening');
    this.port = (this.server.address() as AddressInfo).port;
  }

  configure(settings: Partial<Settings>): void {
    const { idleTimeoutMs } = this.registry.settings;
    this.registry.configure(changedSettings(this.registry.settings, settings));
    for (const registrar of this.registry.accounts.keys()) warnIfLow(this.registry, registrar);
    if (this.registry.settings.idleTimeoutMs === idleTimeoutMs) return;
    for (const connection of this.connections) connection.watchIdleness();
  }

  /** Changes the standard prices that it names. */
  setPrices(prices: Prices): void {
    this.registry.prices.setStandard(validated(rates, prices, 'prices'));
  }

  /** Makes a name, or all that fit a pattern such as `gold*`, premium at these prices. `null` undoes that. */
  setPremium(name: string, prices: Prices | null): void {
    this.registry.prices.setPremium(
      validated(namePattern, name, 'name'),
      validated(rates.nullable(), prices, 'prices'),
    );
  }

  /** `null` is unlimited. */
  setBalance(registrar: string, balance: string | null): void {
    this.requireKnown(registrar);
    setFunds(this.registry, registrar, validated(funds, balance, 'balance'));
  }

  /** What the registrar can still spend; `null` is unlimited. */
  balance(registrar: string): string | null {
    this.requireKnown(registrar);
    const left = this.registry.accountOf(registrar).funds;
    return left === undefined ? null : formatMoney(left);
  }

  inject(fault: Fault): void {
    this.faults.add(fault, (registrar) => this.requireKnown(registrar));
  }

  clearFaults(): void {
    this.faults.clear();
  }

  dropConnections(registrar?: string): void {
    this.requireKnown(registrar);
    for (const connection of this.connections) {
      if (registrar === undefined || connection.registrar === registrar) connection.drop();
    }
  }

  sessions(registrar?: string): number {
    this.requireKnown(registrar);
    return this.registry.sessionCount(registrar);
  }

  /** Every notice ever queued for a registrar. */
  notices(registrar: string): readonly Notice[] {
    this.requireKnown(registrar);
    return this.registry.queueOf(registrar).all.map(({ date, text, data, ...notice }) => notice);
  }

  domain(name: string): DomainSnapshot | undefined {
    const domain = this.registry.domains.get(name.toLowerCase());
    return domain && snapshotOf(domain, this.registry.now());
  }

  /** Ends a pending create now. */
  decide(name: string, approved: boolean): void {
    const domain = this.registry.domains.get(name.toLowerCase());
    if (domain?.pending?.status !== 'pendingCreate')
      throw new UsageError(`invalid name: "${name}" has no pending create`);
    endReview(this.registry, domain, domain.pending, validated(z.boolean(), approved, 'approved'));
  }

  /** The registry renews the domain for a year, now, and charges its sponsor. */
  autoRenew(name: string): void {
    autoRenew(this.registry, this.changeableDomain(name));
  }

  /** Moves a domain's expiry, and changes and charges nothing else. */
  setExpiry(name: string, date: string | Date): void {
    const domain = this.changeableDomain(name);
    domain.exDate = validated(moment, typeof date === 'string' ? date : date.toJSON(), 'date');
    this.registry.replicate(domain);
  }

  async close(): Promise<void> {
    this.closed ??= new Promise((resolve) => this.server.close(resolve));
    this.registry.timers.stop();
    this.dropConnections();
    for (const socket of this.sockets) socket.destroy();
    await this.closed;
  }

  private openBooks({ prices, premium, balances }: Setup): void {
    this.registry.prices.setStandard(prices);
    for (const entry of premium) this.registry.prices.setPremium(entry.name, entry.prices);
    for (const [registrar, balance] of Object.entries(balances)) {
      this.requireKnown(registrar);
      setFunds(this.registry, registrar, balance);
    }
  }

  private accept(socket: TLSSocket): void {
    if (this.faults.takeForConnection()) {
      socket.destroy();
      return;
    }
    const connection = new Connection(socket, this.registry, this.faults, this);
    this.connections.add(connection);
    socket.once('close', () => this.connections.delete(connection));
    connection.greet();
  }

  private changeableDomain(name: string): Domain {
    const domain = this.registry.domains.get(name.toLowerCase());
    if (!domain) throw new UsageError(`invalid name: "${name}" is not registered`);
    const pending = pendingStatusOf(domain);
    if (pending) throw new UsageError(`invalid name: "${name}" has the status ${pending}`);
    return domain;
  }

  private requireKnown(registrar: string | undefined): void {
    if (registrar === undefined || this.registry.passwords.has(registrar)) return;
    throw new UsageError(`unknown registrar "${registrar}"; there are: ${Object.keys(this.registrars).join(', ')}`);
  }
}
