import { transferEvent } from '../../epp/common/transfer';
import type { Event } from '../../epp/event';
import type { Raw } from '../../input/fields';
import { isRecord } from '../../util/values';
import { pause } from '../../util/waiting';
import type { Party } from './party';
import type { NoticeCount } from './report';
import type { DrillState } from './drill-state';

const LOOK_EVERY_MS = 250;
/** Polls are slower than looks at what has come: registries count them. */
const LOOKS_FOR_A_POLL = 4;
const ENDS = { approve: 'transfer.approved', reject: 'transfer.rejected', cancel: 'transfer.cancelled' };

/** Gathers the notices about the drill's transfers: from events where a supervisor polls, else by polling. */
export class Notices {
  private readonly heard = new Map<string, { login: string; type: string }>();
  /** By login, why its notices cannot be seen. */
  private readonly blind = new Map<string, string>();

  /** An event can overtake the reply to its request, so whose it is gets decided later. */
  private readonly inbox: (Event & { arrived: Date })[] = [];

  constructor(private readonly stage: DrillState) {}

  hear(event: Event): void {
    this.inbox.push({ ...event, arrived: new Date() });
  }

  loseSight(login: string, reason: string): void {
    this.blind.set(login, reason);
  }

  /** Takes what has come so far. */
  async gather({ polls = true } = {}): Promise<void> {
    for (const { id, type, registry, data, arrived } of this.inbox.splice(0)) {
      if (type.startsWith('transfer.') && isRecord(data) && this.isOurs(data)) this.note(id, registry, type, arrived);
    }
    for (const party of [this.stage.losing, this.stage.gaining])
      if (polls && !party.account.isPolled) await this.poll(party);
  }

  /** Waits for those that are due, but no longer than the stage allows, and reports. */
  async conclude(signal: AbortSignal): Promise<void> {
    const { report, waitMs } = this.stage;
    const giveUpAt = Date.now() + waitMs;
    const isAwaited = ({ expected, received }: NoticeCount) => received !== null && received < expected;
    await this.gather();
    for (let look = 1; this.counts().some(isAwaited) && Date.now() < giveUpAt && !signal.aborted; look++) {
      await pause(LOOK_EVERY_MS, signal);
      await this.gather({ polls: look % LOOKS_FOR_A_POLL === 0 });
    }
    report.notices = this.counts();
    for (const [login, reason] of this.blind) report.find(`The notices of ${login} could not be checked: ${reason}.`);
    for (const { login, side, type, received, expected } of signal.aborted ? [] : report.notices.filter(isAwaited)) {
      report.find(
        `The ${side} registrar ${login} got ${received ?? 0} of ${expected} ${type} notices within ${waitMs} ms.`,
      );
    }
  }

  /** RFC 5730 has the sponsor told of a request, and most registries tell both sides of its end. */
  private counts(): NoticeCount[] {
    const { losing, gaining, requests, report } = this.stage;
    const count = (party: Party, type: string, expected: number): NoticeCount => {
      const { login } = party;
      const received = [...this.heard.values()].filter((one) => one.login === login && one.type === type).length;
      const isUnseen = received < expected && this.blind.has(login);
      return {
        type,
        login,
        side: party === losing ? 'losing' : 'gaining',
        expected,
        received: isUnseen ? null : received,
      };
    };
    const ends = Object.entries(ENDS).flatMap(([op, type]) => {
      const played = report.timeline.filter(
        ({ what, outcome }) => what === `transferDomain ${op}` && ['done', 'pending'].includes(outcome),
      );
      return [losing, gaining].map((party) => count(party, type, played.length));
    });
    return [count(losing, 'transfer.requested', requests.length), ...ends].filter(({ expected }) => expected > 0);
  }

  /** A queue shows only its oldest message, so one that is not the drill's hides all after it. */
  private async poll(party: Party): Promise<void> {
    const { login } = party;
    while (!this.blind.has(login)) {
      const reply = await party.quietly('poll');
      const { success, queue, data, resultCode } = reply;
      if (success && (resultCode === 1300 || !queue)) return;
      if (!success || !queue)
        this.loseSight(login, `its poll was ${reply.outcome} (${this.stage.report.reasonOf(reply)})`);
      else if (!data || !this.isOurs(data))
        this.loseSight(login, `message ${queue.id}, about something else, heads its queue and stays there`);
      else await this.acknowledge(party, queue.id, data);
    }
  }

  private async acknowledge(party: Party, msgID: string, data: Raw): Promise<void> {
    const type = transferEvent(data) ?? 'message.other';
    const isNew = this.note(JSON.stringify([party.login, msgID, type, data.reDate, data.acDate]), party.login, type);
    const { success } = await party.quietly('poll', { op: 'ack', msgID });
    if (!success || !isNew) this.loseSight(party.login, `message ${msgID} could not be acknowledged`);
  }

  /** A borrowed domain has a past, and notices of it belong to the billing system. */
  private isOurs({ name, id, reDate, trStatus }: Raw): boolean {
    const { made, requests } = this.stage;
    if (id !== undefined) return id === made.contact;
    if (typeof name !== 'string' || name.toLowerCase() !== this.stage.name) return false;
    return made.domain === true || (trStatus !== undefined && requests.some((date) => isSameMoment(date, reDate)));
  }

  private note(id: string, login: string, type: string, time = new Date()): boolean {
    if (this.heard.has(id)) return false;
    this.heard.set(id, { login, type });
    this.stage.report.addNotice(login, type, time);
    return true;
  }
}

/** A registry may leave the fraction of a second out of one of the two. */
function isSameMoment(one: unknown, other: unknown): boolean {
  if (typeof one !== 'string' || typeof other !== 'string') return false;
  const whole = (date: string) => date.replace(/\.\d+Z$/, '.000Z');
  return one === other || whole(one) === other || one === whole(other);
}
