import { randomBytes } from 'node:crypto';
import { Account } from '../billing/account';
import { PriceList } from '../billing/prices';
import type { Settings, Setup } from '../options';
import { URI } from '../protocol/namespaces';
import { Timers } from '../timers';
import type { Contact, Domain, Host, RegistryObject, Session } from './objects';
import { type Message, MessageQueue } from './queue';
import type { Change, Charge } from './records';
import { type Objects, Replica } from './replica';
import { Schedule } from './schedule';

/** Everything that the registry knows. */
export class Registry {
  settings: Settings;
  readonly tlds: readonly string[];
  readonly objectUris: readonly string[];
  readonly passwords: Map<string, string>;
  readonly domains = new Map<string, Domain>();
  readonly contacts = new Map<string, Contact>();
  readonly hosts = new Map<string, Host>();
  /** Those that are logged in. */
  readonly sessions = new Set<Session>();
  readonly currency: string;
  readonly prices = new PriceList();
  readonly accounts = new Map<string, Account>();
  readonly ledger: Charge[] = [];
  readonly history: Change[] = [];
  readonly timers = new Timers();
  readonly schedule = new Schedule(this.timers, () => this.clock());

  private readonly queues = new Map<string, MessageQueue>();
  /** By registrar, the `passwordExpiry` that it escaped by changing its password. */
  private readonly escapedExpiries = new Map<string, Settings['passwordExpiry']>();
  // Clients remember message ids, so a restarted sandbox must not repeat them.
  private readonly run = randomBytes(6).toString('hex').toUpperCase();
  private serial = 0;
  /** Only while reads lag. */
  private replica?: Replica;

  constructor({ settings, tlds, registrars, hostObjects, currency }: Setup) {
    this.settings = settings;
    this.tlds = tlds;
    this.currency = currency;
    this.passwords = new Map(Object.entries(registrars));
    this.objectUris = [URI.domain, URI.contact, ...(hostObjects ? [URI.host] : []), URI.balance, URI.lowBalance];
    this.configure(settings);
  }

  configure(settings: Settings): void {
    const before = this.settings;
    this.settings = settings;
    if (settings.readLagMs === 0) this.replica = undefined;
    else (this.replica ??= new Replica(this, settings.readLagMs)).setLag(settings.readLagMs);
    if (clockOffsetOf(settings) !== clockOffsetOf(before)) this.schedule.catchUp();
  }

  /** The objects as info, check and transfer query see them. */
  readable(): Objects {
    return this.replica?.read() ?? this;
  }

  /** Must follow every change of an object, or lagging reads never show it. */
  replicate(object: RegistryObject): void {
    this.replica?.replicate(object);
  }

  /** By the server's clock, which only the greeting shows. */
  serverDate(): string {
    return new Date(Date.now() + this.settings.clockOffsetMs).toISOString();
  }

  /** By the database's clock. */
  now(): string {
    return new Date(this.clock()).toISOString();
  }

  nextId(): string {
    return `${this.run}-${++this.serial}`;
  }

  nextRoid(): string {
    return `${this.run}_${++this.serial}-EPPQ`;
  }

  passwordExpiryOf(registrar: string): string | undefined {
    const { passwordExpiry } = this.settings;
    return passwordExpiry && passwordExpiry !== this.escapedExpiries.get(registrar) ? passwordExpiry : undefined;
  }

  changePassword(registrar: string, password: string): void {
    this.passwords.set(registrar, password);
    this.escapedExpiries.set(registrar, this.settings.passwordExpiry);
  }

  sessionCount(registrar?: string): number {
    return [...this.sessions].filter((session) => registrar === undefined || session.registrar === registrar).length;
  }

  queueOf(registrar: string): MessageQueue {
    const queue = this.queues.get(registrar) ?? new MessageQueue();
    this.queues.set(registrar, queue);
    return queue;
  }

  notify(registrar: string, message: Omit<Message, 'id' | 'acknowledged'>): void {
    this.queueOf(registrar).add({ ...message, id: this.nextId(), acknowledged: false });
  }

  accountOf(registrar: string): Account {
    const account = this.accounts.get(registrar) ?? new Account();
    this.accounts.set(registrar, account);
    return account;
  }

  private clock(): number {
    return Date.now() + clockOffsetOf(this.settings);
  }
}

function clockOffsetOf({ clockOffsetMs, objectClockOffsetMs }: Settings): number {
  return clockOffsetMs + objectClockOffsetMs;
}
