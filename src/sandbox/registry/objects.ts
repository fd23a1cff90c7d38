import type { Bill } from '../billing/bills';
import type { Cents } from '../billing/money';
import type { TransactionIds } from '../protocol/response';
import type { Cancel } from '../timers';

// Dates are `toISOString()` strings, which compare as their moments do.

export interface Session {
  open: boolean;
  /** Set by the login, and kept after the end for a command that is applied late. */
  registrar?: string;
  /** The object and extension URIs that the login announced. */
  services: Set<string>;
}

export interface Status {
  value: string;
  reason?: string;
  lang?: string;
}

export interface Provisioned {
  /** Of a contact, its id. */
  name: string;
  roid: string;
  sponsor: string;
  /** Only those that were set; `statusesOf` adds those that follow from the state. */
  statuses: Status[];
  crID: string;
  crDate: string;
  upID?: string;
  upDate?: string;
  trDate?: string;
}

export type TransferStatus = 'pending' | 'clientApproved' | 'clientRejected' | 'clientCancelled' | 'serverApproved';

export interface Transfer {
  trStatus: TransferStatus;
  gaining: string;
  losing: string;
  reDate: string;
  acDate: string;
  /** A domain's expiry on completion, and what that costs. Both go if the transfer comes to nothing. */
  exDate?: string;
  bill?: Bill;
  cancelAutoApproval?: Cancel;
}

export interface Address {
  ip: string;
  type: 'v4' | 'v6';
}

export interface Host extends Provisioned {
  kind: 'host';
  addr: Address[];
  /** The superordinate domain; none for a host outside the registry's suffixes. */
  parent?: Domain;
  usedBy: Set<Domain>;
}

export interface HostAttribute {
  kind: 'attribute';
  name: string;
  addr: Address[];
}

export type NameServer = Host | HostAttribute;

export interface KeyData {
  flags: number;
  protocol: number;
  alg: number;
  pubKey: string;
}

export interface DsData {
  keyTag: number;
  alg: number;
  digestType: number;
  digest: string;
  keyData?: KeyData;
}

export interface SecDns {
  maxSigLife?: number;
  dsData: DsData[];
  keyData: KeyData[];
}

export interface Role {
  type: 'admin' | 'tech' | 'billing';
  contact: Contact;
}

/** A time in which a delete refunds a charge. */
export interface Grace {
  status: 'addPeriod' | 'renewPeriod' | 'autoRenewPeriod' | 'transferPeriod';
  until: string;
  bill: Bill;
  /** What the charge added to the expiry. */
  gainedMs: number;
}

export interface PendingCreate {
  status: 'pendingCreate';
  bill: Bill;
  cancelTimeout?: Cancel;
}

export interface PendingDelete {
  status: 'pendingDelete';
  stage: 'redemptionPeriod' | 'pendingRestore' | 'pendingDelete';
  redeemableUntil: string;
  /** Of the delete. */
  ids: TransactionIds;
  restoreFee?: Cents;
  cancelTimeout?: Cancel;
}

export type RgpStatus = Grace['status'] | PendingDelete['stage'];

export interface Domain extends Provisioned {
  kind: 'domain';
  exDate: string;
  /** Empty when there is none. */
  authInfo: string;
  registrant?: Contact;
  contacts: Role[];
  ns: NameServer[];
  subordinates: Set<Host>;
  secDNS: SecDns;
  /** Also some that have run out. */
  graces: Grace[];
  pending?: PendingCreate | PendingDelete;
  /** The latest one, also after it ended. */
  transfer?: Transfer;
}

export type PostalType = 'int' | 'loc';

export interface PostalInfo {
  type: PostalType;
  name: string;
  org?: string;
  addr: { street: string[]; city: string; sp?: string; pc?: string; cc: string };
}

export interface Phone {
  number: string;
  extension?: string;
}

export interface Disclose {
  flag: boolean;
  items: { name: string; type?: PostalType }[];
}

export interface Contact extends Provisioned {
  kind: 'contact';
  postalInfo: PostalInfo[];
  voice?: Phone;
  fax?: Phone;
  email: string;
  authInfo: string;
  disclose?: Disclose;
  usedBy: Set<Domain>;
  transfer?: Transfer;
}

export type Transferable = Domain | Contact;
export type RegistryObject = Domain | Contact | Host;
