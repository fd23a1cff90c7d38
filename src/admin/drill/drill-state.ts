import type { DomainInfo } from '../../epp/domain/info';
import { showsAuthInfo } from '../../epp/inputs/auth-info';
import type { Reply } from '../../epp/reply';
import type { Raw } from '../../input/fields';
import { pause } from '../../util/waiting';
import { DrillAborted, type Party } from './party';
import type { Report } from './report';

const LOOK_EVERY_MS = 500;

export interface DomainSnapshot {
  sponsor?: Party;
  info?: DomainInfo;
  isPending: boolean;
}

/** The domain, the two parties, and what the drill knows of them so far. */
export class DrillState {
  /** The code that should open the domain now. */
  authInfo = '';
  /** Of the codes that the drill generates, once the greeting is known. */
  authCodeLength?: number;
  /** The domain before the first transfer. Set once it is certain that the drill may play with it. */
  original?: DomainInfo;
  /** What the drill made, or may have made, and so may delete. */
  readonly made: { domain?: boolean; contact?: string } = {};
  /** The `reDate` of each transfer that the drill asked for. */
  readonly requests: unknown[] = [];
  /** The drill asked for a transfer, and has not seen it end. */
  hasOpenRequest = false;

  constructor(
    readonly name: string,
    readonly losing: Party,
    readonly gaining: Party,
    readonly report: Report,
    readonly waitMs: number,
  ) {}

  async request(party: Party, authInfo = this.authInfo): Promise<Reply> {
    const reply = await party.ask('transferDomain', { name: this.name, op: 'request', authInfo });
    if (reply.success) this.requests.push(reply.data?.reDate);
    this.hasOpenRequest ||= reply.success || reply.outcome === 'unknown';
    return reply;
  }

  async decide(party: Party, op: 'approve' | 'reject' | 'cancel'): Promise<void> {
    await party.must('transferDomain', { name: this.name, op });
    this.hasOpenRequest = false;
  }

  /** Asks both if need be: a registry may show a domain to its sponsor alone. */
  async standing(likely: Party = this.losing): Promise<DomainSnapshot> {
    let seen: DomainInfo | undefined;
    for (const party of [likely, this.otherThan(likely)]) {
      const info = await party.info(this.name);
      if (info && party.is(info.clID)) return { sponsor: party, info, isPending: isPending(info) };
      seen ??= info;
    }
    return { info: seen, isPending: isPending(seen) };
  }

  /** Some registries end a transfer a little after they say so. */
  async settled(sponsor: Party, signal?: AbortSignal): Promise<DomainSnapshot> {
    const hasSettled = (data: Raw | null) => sponsor.is(data?.clID) && !isPending(data as DomainInfo);
    await this.lookUntil(sponsor, hasSettled, signal);
    return this.standing(sponsor);
  }

  /** Gives up after `waitMs`, or when the registry does not answer. */
  async lookUntil(party: Party, holds: (data: Raw | null) => boolean, signal?: AbortSignal): Promise<boolean> {
    const giveUpAt = Date.now() + this.waitMs;
    for (;;) {
      const { data, outcome } = await party.quietly('infoDomain', { name: this.name });
      if (holds(data)) return true;
      if (Date.now() >= giveUpAt || signal?.aborted || outcome === 'unsent') return false;
      await pause(LOOK_EVERY_MS);
    }
  }

  /** Takes up the code that the sponsor is shown, and says whether it is another. */
  learnAuthInfo(info: DomainInfo | undefined): boolean {
    const isReplaced = showsAuthInfo(info?.authInfo, this.authInfo) === false;
    if (isReplaced) this.authInfo = info?.authInfo ?? '';
    return isReplaced;
  }

  otherThan(party: Party): Party {
    return party === this.losing ? this.gaining : this.losing;
  }

  requireSponsor({ sponsor, info, isPending: isStillPending }: DomainSnapshot, party: Party, after: string): void {
    if (sponsor !== party)
      throw new DrillAborted(
        `after ${after} the sponsor is ${info?.clID ?? 'not shown'}, and not ${party.account.registrarId}`,
      );
    if (isStillPending) throw new DrillAborted(`after ${after} the domain still has the status pendingTransfer`);
  }
}

function isPending(info: DomainInfo | undefined): boolean {
  return info?.status.includes('pendingTransfer') ?? false;
}

/** In a form that can be compared. */
export function contactsOf(info: DomainInfo | undefined): string {
  const roles = Object.entries(info?.contacts ?? {}).flatMap(([role, ids]) => ids.map((id) => `${role} ${id}`));
  return [...(info?.registrant ? [`registrant ${info.registrant}`] : []), ...roles.sort()].join(', ');
}
