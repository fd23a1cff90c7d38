import { transferEvent } from '../../epp/common/transfer';
import type { Event } from '../../epp/event';
import type { Raw } from '../../input/fields';
import { isRecord } from '../../util/values';
import { pause } from '../../util/waiting';
import type { DrillState } from './drill-state';
import type { Registrar } from './registrar';
import type { NoticeCount } from './report';

const CHECK_INTERVAL_MS = 250;
/** The drill polls the registry less often than it checks for received events, because registries count polls. */
const CHECKS_PER_POLL = 4;
const EVENT_TYPE_BY_OP = { approve: 'transfer.approved', reject: 'transfer.rejected', cancel: 'transfer.cancelled' };

/**
 * Collects the notices about the drill's transfers: from events if a supervisor polls the login, otherwise by polling.
 */
export class NoticeCollector {
  private readonly seenNotices = new Map<string, { login: string; type: string }>();
  /** The logins whose notices cannot be seen, each with the reason. */
  private readonly unobservable = new Map<string, string>();

  /** Events wait here until `collect`, because an event can arrive before the reply that shows it is the drill's. */
  private readonly pendingEvents: (Event & { arrived: Date })[] = [];

  constructor(private readonly state: DrillState) {}

  onEvent(event: Event): void {
    this.pendingEvents.push({ ...event, arrived: new Date() });
  }

  markUnobservable(login: string, reason: string): void {
    this.unobservable.set(login, reason);
  }

  /** Records the notices that have arrived so far. */
  async collect({ polls = true } = {}): Promise<void> {
    for (const { id, type, registry, data, arrived } of this.pendingEvents.splice(0)) {
      if (type.startsWith('transfer.') && isRecord(data) && this.isAboutDrill(data))
        this.record(id, registry, type, arrived);
    }
    for (const registrar of [this.state.losing, this.state.gaining])
      if (polls && !registrar.account.isPolled) await this.poll(registrar);
  }

  /** Waits up to `waitMs` for the expected notices, and writes the counts and any shortfall to the report. */
  async waitAndReport(signal: AbortSignal): Promise<void> {
    const { report, waitMs } = this.state;
    const giveUpAt = Date.now() + waitMs;
    const isAwaited = ({ expected, received }: NoticeCount) => received !== null && received < expected;
    await this.collect();
    for (let round = 1; this.counts().some(isAwaited) && Date.now() < giveUpAt && !signal.aborted; round++) {
      await pause(CHECK_INTERVAL_MS, signal);
      await this.collect({ polls: round % CHECKS_PER_POLL === 0 });
    }
    report.notices = this.counts();
    for (const [login, reason] of this.unobservable)
      report.addFinding(`The notices of ${login} could not be checked: ${reason}.`);
    for (const { login, side, type, received, expected } of signal.aborted ? [] : report.notices.filter(isAwaited)) {
      report.addFinding(
        `The ${side} registrar ${login} got ${received ?? 0} of ${expected} ${type} notices within ${waitMs} ms.`,
      );
    }
  }

  /**
   * Counts expected and received notices. Under RFC 5730 the sponsor is notified of a request, and most registries
   * notify both registrars when the transfer ends.
   */
  private counts(): NoticeCount[] {
    const { losing, gaining, requestDates, report } = this.state;
    const count = (registrar: Registrar, type: string, expected: number): NoticeCount => {
      const { login } = registrar;
      const received = [...this.seenNotices.values()].filter((one) => one.login === login && one.type === type).length;
      const isUnseen = received < expected && this.unobservable.has(login);
      return {
        type,
        login,
        side: registrar === losing ? 'losing' : 'gaining',
        expected,
        received: isUnseen ? null : received,
      };
    };
    const ends = Object.entries(EVENT_TYPE_BY_OP).flatMap(([op, type]) => {
      const sent = report.timeline.filter(
        ({ what, outcome }) => what === `transferDomain ${op}` && ['done', 'pending'].includes(outcome),
      );
      return [losing, gaining].map((registrar) => count(registrar, type, sent.length));
    });
    return [count(losing, 'transfer.requested', requestDates.length), ...ends].filter(({ expected }) => expected > 0);
  }

  /**
   * Reads and acknowledges the drill's messages. A poll shows only the oldest message, so one that is not the drill's
   * hides all later ones.
   */
  private async poll(registrar: Registrar): Promise<void> {
    const { login } = registrar;
    while (!this.unobservable.has(login)) {
      const reply = await registrar.sendUnrecorded('poll');
      const { success, queue, data, resultCode } = reply;
      if (success && (resultCode === 1300 || !queue)) return;
      if (!success || !queue)
        this.markUnobservable(login, `its poll was ${reply.outcome} (${this.state.report.reasonOf(reply)})`);
      else if (!data || !this.isAboutDrill(data))
        this.markUnobservable(login, `message ${queue.id}, about something else, heads its queue and stays there`);
      else await this.acknowledge(registrar, queue.id, data);
    }
  }

  private async acknowledge(registrar: Registrar, msgID: string, data: Raw): Promise<void> {
    const type = transferEvent(data) ?? 'message.other';
    const isNew = this.record(
      JSON.stringify([registrar.login, msgID, type, data.reDate, data.acDate]),
      registrar.login,
      type,
    );
    const { success } = await registrar.sendUnrecorded('poll', { op: 'ack', msgID });
    if (!success || !isNew) this.markUnobservable(registrar.login, `message ${msgID} could not be acknowledged`);
  }

  /**
   * Whether a notice is about the drill. An existing domain may have older notices, which belong to the billing system.
   */
  private isAboutDrill({ name, id, reDate, trStatus }: Raw): boolean {
    const { created, requestDates } = this.state;
    if (id !== undefined) return id === created.contact;
    if (typeof name !== 'string' || name.toLowerCase() !== this.state.name) return false;
    return created.domain === true || (trStatus !== undefined && requestDates.some((date) => isSameTime(date, reDate)));
  }

  private record(id: string, login: string, type: string, time = new Date()): boolean {
    if (this.seenNotices.has(id)) return false;
    this.seenNotices.set(id, { login, type });
    this.state.report.addNotice(login, type, time);
    return true;
  }
}

/** Compares two timestamps, allowing for a registry that omits the fraction of a second from one of them. */
function isSameTime(one: unknown, other: unknown): boolean {
  if (typeof one !== 'string' || typeof other !== 'string') return false;
  const withoutFraction = (date: string) => date.replace(/\.\d+Z$/, '.000Z');
  return one === other || withoutFraction(one) === other || one === withoutFraction(other);
}
