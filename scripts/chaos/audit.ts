import type { Event } from '../../src/epp/event';
import type { Sandbox } from '../../src/sandbox';
import { hasOutcome, type Order } from './billing';
import type { Step } from './story';

export type Findings = Record<
  'double charges' | 'requests without an outcome' | 'contradictions' | 'lost notices',
  string[]
>;

interface Evidence {
  sandbox: Sandbox;
  orders: Order[];
  steps: Step[];
  events: Event[];
}

const COMPOSED = ['updateNameservers', 'updateAutoRenew'];

export const registrarOf = (login: string) => login.replace('ote-', 'reg-');
const objectOf = ({ data }: Order) => String(data.id ?? data.name);
const succeeded = ({ copies }: Order) => copies.flat().some(({ success }) => success);
const label = (order: Order) => `${order.id} ${order.command}`;

/** Holds all that billing was told against the registry's own records. */
export function audit({ sandbox, orders, steps, events }: Evidence): Findings {
  // An order that is still open may have been applied. It is a finding of its own, and need not cause others.
  const open = orders.filter((order) => !hasOutcome(order));
  const charges = compare(
    sandbox.ledger.map(({ name, registrar, operation }) => `${name} ${registrar} ${operation}`),
    orders.filter(succeeded).flatMap(chargeFor),
    open.flatMap(chargeFor),
  );
  const changes = compare(
    sandbox.history.map(({ name, registrar, command, op }) => `${name} ${registrar} ${command} ${op ?? ''}`),
    orders.filter(succeeded).map(changeFor),
    open.map(changeFor),
  );
  return {
    'double charges': charges.extra,
    'requests without an outcome': open.map(label),
    contradictions: [
      ...changes.extra.map((change) => `applied, but not reported: ${change}`),
      ...[...changes.missing, ...charges.missing].map((change) => `reported, but not applied: ${change}`),
      ...steps.flatMap(inconsistencies),
    ],
    'lost notices': ['ote-a', 'ote-b'].flatMap((login) => lostNotices(login, sandbox, events)),
  };
}

function changeFor(order: Order): string {
  const command = COMPOSED.includes(order.command) ? 'updateDomain' : order.command;
  return `${objectOf(order)} ${registrarOf(order.login)} ${command} ${(order.data.op as string | undefined) ?? ''}`;
}

function chargeFor(order: Order): string[] {
  const { command, data, login } = order;
  const payer = data.op === 'approve' ? { 'ote-a': 'ote-b', 'ote-b': 'ote-a' }[login] : login;
  const isCharged = command === 'createDomain' || command === 'renewDomain' || data.op === 'approve';
  return isCharged ? [`${objectOf(order)} ${registrarOf(payer ?? '')} ${command.replace('Domain', '')}`] : [];
}

function inconsistencies({ order, shouldSucceed, exDate }: Step): string[] {
  const replies = order.copies.flat();
  const successes = replies.filter(({ success }) => success);
  const showsExpiry = order.command === 'createDomain' || order.command === 'renewDomain';
  const faults = [
    succeeded(order) !== shouldSucceed && `was ${replies.map(({ outcome }) => outcome).join(', ')}`,
    successes.length > 0 && replies.some(({ outcome }) => outcome === 'refused') && 'both succeeded and was refused',
    showsExpiry && successes.some(({ data }) => data?.exDate !== exDate) && "gave another expiry than the registry's",
  ];
  return faults.flatMap((fault) => (fault ? `${label(order)} ${fault}` : []));
}

/** An event may come twice, but then with the same id. */
function lostNotices(login: string, sandbox: Sandbox, events: Event[]): string[] {
  const notices = sandbox.notices(registrarOf(login));
  const transfers = events.filter(({ registry, type }) => registry === login && type.startsWith('transfer.'));
  const distinct = new Map(transfers.map(({ id, data }) => [id, data as { name: string; trStatus: string }]));
  const describe = ({ name, trStatus }: { name?: string; trStatus?: string }) =>
    `${login} ${name ?? ''} ${trStatus ?? ''}`;
  const { extra, missing } = compare([...distinct.values()].map(describe), notices.map(describe));
  return [
    ...missing,
    ...extra.map((notice) => `${notice} came with two ids`),
    ...notices.filter(({ acknowledged }) => !acknowledged).map((notice) => `${describe(notice)} is still queued`),
  ];
}

/** The difference between two lists, repeats counted. */
function compare(found: string[], expected: string[], tolerated: string[] = []) {
  const less = (list: string[], taken: string[]) => {
    const counts = new Map<string, number>();
    for (const item of taken) counts.set(item, (counts.get(item) ?? 0) + 1);
    return list.filter((item) => {
      const left = counts.get(item) ?? 0;
      counts.set(item, left - 1);
      return left <= 0;
    });
  };
  return { extra: less(found, [...expected, ...tolerated]), missing: less(expected, found) };
}
