// What each command answers, in terms of the readings that make the data. `npm run generate` turns these types, and
// their comments, into the client's types, the AsyncAPI document and the command reference.
import type { Availability } from './common/check';
import type { TransferState } from './common/verify-transfer';
import type { ContactInfo } from './contact/info';
import type { DomainInfo } from './domain/info';
import type { renewed } from './domain/renew';
import type { allocationToken } from './extensions/allocation-token';
import type { changePoll } from './extensions/change-poll';
import type { fee } from './extensions/fee';
import type { Quote } from './extensions/fee/read';
import type { idn } from '../registries/shared/idn';
import type { keyValue } from '../registries/hexonet/key-value';
import type { launch } from './extensions/launch';
import type { loginSec } from './extensions/login-sec';
import type { namestore } from '../registries/verisign/namestore';
import type { nominetContact } from '../registries/nominet/contact';
import type { rgp } from './extensions/rgp';
import type { secDns } from './extensions/sec-dns';
import type { ttl } from './extensions/ttl';
import type { HostInfo } from './host/info';
import type { handshakeResult } from '../registries/nominet/handshake';
import type { releasePending } from '../registries/nominet/release';
import type { Reply, ReplyError } from './reply';
import type { Unparsed } from './response/reader';
import type { ResultDetail } from './response/results';
import type { readAccount } from '../registries/shared/balance';
import type { Greeting } from './service/hello';
import type { readItem, readWindow } from './service/maintenance';

type ReadBy<Reading extends { read: (reader: never) => unknown }> = ReturnType<Reading['read']>;
type Shown<Extension extends { parsers: { read: (reader: never) => unknown }[] }> = ReadBy<
  Extension['parsers'][number]
>;
type Extended<Data> = Data & { extension?: Extensions };
type Anything = Record<string, unknown>;

interface Created {
  crDate?: string;
  /** When eppq made it up. */
  authInfo?: string;
}

interface Related {
  contacts: Record<string, Extended<ContactInfo>>;
  hosts: Record<string, Extended<HostInfo>>;
}

/** A reply's `data`, by command. */
export interface Answers {
  /** Whether names can be registered. */
  checkDomain: { results: Omit<Availability, 'id'>[] };
  /** A domain's state; with `follow`, that of its contacts and hosts too. */
  infoDomain: DomainInfo & { related?: Related };
  /** Registers a name. */
  createDomain: { name?: string; exDate?: string } & Created;
  /** Extends a registration. */
  renewDomain: ReadBy<typeof renewed>;
  /** Requests, queries, approves, rejects or cancels a domain's transfer. */
  transferDomain: Omit<TransferState, 'id'>;
  /** Changes a domain's name servers, contacts, statuses or auth code. */
  updateDomain: null;
  /** Deletes a domain. */
  deleteDomain: null;
  /** Brings a deleted domain back, or sends the report on that. */
  restoreDomain: { name: string; rgpStatus: string[] };
  /** Makes a domain's name servers equal to `ns`; an empty list removes all. */
  updateNameservers: null;
  /** Sets `clientRenewProhibited` for `false`, and removes it for `true`. The registry may still renew and charge. */
  updateAutoRenew: null;
  /** One info for each name. It fails only if every name does. */
  dumpDomains: {
    domains: Extended<DomainInfo>[];
    failures: {
      name: string;
      resultCode: number;
      resultMessage: string | null; /** Why an answer with a code of success could not be used. */
      reason?: string;
      details?: ResultDetail[];
      extension?: Extensions;
    }[];
  };

  /** Whether contact ids are free. */
  checkContact: { results: Omit<Availability, 'name'>[] };
  /** A contact's state. */
  infoContact: ContactInfo;
  /** Creates a contact. */
  createContact: { id?: string } & Created;
  /** Requests, queries, approves, rejects or cancels a contact's transfer. */
  transferContact: Omit<TransferState, 'name' | 'exDate'>;
  /** Changes a contact's details or statuses. */
  updateContact: null;
  /** Deletes a contact. */
  deleteContact: null;

  /** Whether host names are free. */
  checkHost: { results: Omit<Availability, 'id'>[] };
  /** A host's state. */
  infoHost: HostInfo;
  /** Creates a host. */
  createHost: { name?: string; crDate?: string };
  /** Changes a host's addresses, statuses or name. */
  updateHost: null;
  /** Deletes a host. */
  deleteHost: null;

  /** At Nominet, hands a domain to another registrar. */
  releaseDomain: ReadBy<typeof releasePending>;
  /** At Nominet, takes the domains that another registrar has released. */
  acceptHandshake: ReadBy<typeof handshakeResult>;
  /** At Nominet, turns a release down. */
  rejectHandshake: ReadBy<typeof handshakeResult>;

  /** The account's funds, as the registry states them. */
  balance: ReturnType<typeof readAccount>;
  /** One maintenance window; with no `id`, all of them as `items`. */
  infoMaintenance: ReturnType<typeof readItem> | { items: ReturnType<typeof readWindow>[] };
  /** The registry's greeting. */
  hello: Greeting;
  /** Reads the oldest registry message, whose id is in the reply's `queue`, or acknowledges one. */
  poll: Anything;
  /** Sends a frame of your own. */
  sendCommand: Anything;
}

interface Extensions {
  secDNS?: Shown<typeof secDns>;
  fee?: Shown<typeof fee>;
  rgp?: Shown<typeof rgp>;
  launch?: Shown<typeof launch>;
  allocationToken?: Shown<typeof allocationToken>;
  changePoll?: Shown<typeof changePoll>;
  loginSec?: Shown<typeof loginSec>;
  ttl?: Shown<typeof ttl>;
  idn?: Shown<typeof idn>;
  namestore?: Shown<typeof namestore>;
  nominet?: Shown<typeof nominetContact>;
  keyvalue?: Shown<typeof keyValue>;
}

/** The shapes that have a name of their own. */
export interface Shapes {
  ReplyFields: Omit<Reply, 'success' | 'outcome' | 'data' | 'error' | 'extension'> & { extension?: Extensions };
  ReplyError: ReplyError;
  DryRun: { xml: string; frames?: string[]; note?: string };
  Extensions: Extensions;
  Quote: Quote;
  Unparsed: Unparsed;
  DomainInfo: DomainInfo;
  ContactInfo: ContactInfo;
  HostInfo: HostInfo;
  Greeting: Greeting;
  Transfer: TransferState;
  PendingAction: Partial<Record<'name' | 'id' | 'transactionId' | 'serverTransactionId' | 'paDate', string>> & {
    approved?: boolean;
  };
  Outage: { since: string; reason: string };
}
