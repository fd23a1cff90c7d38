import type { Sandbox } from '../../src/sandbox';
import { pause } from '../../src/util/waiting';
import { type Billing, outcomeOf } from './billing';
import type { Dice } from './dice';
import { type FaultInjector, WRITE_FAULTS } from './mayhem';
import { drawQuirks, type Quirks } from './quirks';
import { type Attempt, isChangeFor, isFinalRefusal, objectOf, outcomeOfStep, repliesTo, type Step } from './step';

export interface StoryContext {
  billing: Billing;
  sandbox: Sandbox;
  injector: FaultInjector;
  quirksByObject: Map<string, Quirks>;
  /** The most that reads lag. */
  readLagMs: number;
  steps: Step[];
  onStepEnded: () => void;
}

const HOUR_MS = 3_600_000;
const OUTCOME_OF = { approve: 'approved', reject: 'rejected', cancel: 'cancelled' } as const;
const RETRY_MS = 100;
const ASK_AGAIN_MS = 1500;
/** After so many attempts with one kind of answer, billing gives up. */
const MAX_ATTEMPTS = { unknown: 3, finalRefusal: 2, retryable: 30 };

/** A write did not go as planned, so the rest of its story cannot follow. The audit judges whether that is a fault. */
class StoryEnded extends Error {}

/** One domain's life, a write at a time, on objects that no other story touches. It never reads through eppq. */
export class Story {
  private readonly name: string;
  private readonly contact: string;
  private readonly host: string;
  private readonly quirks: Quirks;
  /** When each login, or the registry, last changed the domain. */
  private readonly changedAt = new Map<string, number>();
  private steps = 0;

  constructor(
    private readonly number: number,
    private readonly dice: Dice,
    private readonly context: StoryContext,
  ) {
    this.name = `story${number}.test`;
    this.contact = `holder${number}`;
    this.host = `ns.story${number}.example`;
    this.quirks = drawQuirks(dice.for('quirks'));
    for (const object of [this.name, this.contact, this.host]) context.quirksByObject.set(object, this.quirks);
  }

  async run(): Promise<void> {
    try {
      await this.life();
    } catch (error) {
      if (!(error instanceof StoryEnded)) throw error;
    }
  }

  private async life(): Promise<void> {
    const { name, contact: id, host, dice } = this;
    const founder = dice.pick(['ote-a', 'ote-b']);
    const rival = founder === 'ote-a' ? 'ote-b' : 'ote-a';

    await this.write(founder, 'createContact', {
      id,
      name: 'Zoë & Co',
      city: 'Lyon',
      cc: 'FR',
      email: 'zoe@example.net',
    });
    await this.write(founder, 'createHost', { name: host });
    const given = dice.chance(0.5) ? `Code-${this.number}-x` : undefined;
    const created = await this.write(founder, 'createDomain', { name, registrant: id, authInfo: given });
    if (dice.chance(0.2))
      await this.write(dice.pick([founder, rival]), 'createDomain', { name }, { expects: 'refusal' });

    if (dice.chance(0.12)) await this.renewNearExpiry(founder);
    await this.renewBackToBack(founder);
    if (dice.chance(0.5)) await this.write(founder, 'updateNameservers', { name, ns: [host] });
    if (dice.chance(0.5)) await this.write(founder, 'updateContact', { id, chg: { email: `${id}@example.org` } });
    if (dice.chance(0.3)) {
      await this.write(founder, 'updateAutoRenew', { name, autoRenew: false });
      await this.write(founder, 'renewDomain', { name }, { expects: 'refusal' });
      await this.write(founder, 'updateDomain', { name, rem: { status: 'clientRenewProhibited' } });
    }
    const authInfo = given ?? created.find(({ data }) => data?.authInfo)?.data?.authInfo;
    if (!authInfo) return;
    const sponsor = dice.chance(0.7) ? await this.transfer(founder, rival, authInfo) : founder;

    if (dice.chance(0.5)) return;
    await this.write(sponsor, 'deleteDomain', { name });
    await this.write(founder, 'deleteHost', { name: host });
    await this.write(founder, 'deleteContact', { id });
  }

  /** Resolves with the sponsor afterwards. */
  private async transfer(losing: string, gaining: string, authInfo: unknown): Promise<string> {
    const { name, dice } = this;
    const { billing, readLagMs } = this.context;
    const sometimesWait = () => pause(dice.chance(0.5) ? readLagMs : 0);
    const op = dice.pick(['approve', 'approve', 'reject', 'cancel'] as const);
    await sometimesWait();
    await this.write(gaining, 'transferDomain', { name, op: 'request', authInfo });
    await billing.notice(losing, 'transfer.requested', name);
    await sometimesWait();
    await this.write(op === 'cancel' ? gaining : losing, 'transferDomain', { name, op });
    await billing.notice(gaining, `transfer.${OUTCOME_OF[op]}`, name);
    const sponsor = op === 'approve' ? gaining : losing;
    await sometimesWait();
    await this.renew(sponsor, 1);
    return sponsor;
  }

  private renew(login: string, period: number) {
    return this.write(login, 'renewDomain', { name: this.name, period, curExpDate: this.curExpDate() });
  }

  /** Each renew follows the last while reads still show the expiry before that one. */
  private async renewBackToBack(login: string): Promise<void> {
    const { name, dice } = this;
    const { injector, readLagMs } = this.context;
    await this.renew(login, dice.pick([1, 1, 2]));
    for (let left = dice.between(0, 2); left > 0; left--) {
      if (dice.chance(0.15)) {
        // The last renew then reaches the replica while this one is being settled, and can be mistaken for it.
        await pause(readLagMs * 0.8);
        injector.onNextWrite.set(name, () => ({ type: 'hang-up-before' }));
      }
      await this.renew(login, dice.pick([1, 1, 2]));
    }
  }

  /** The registry renews by itself just before our renew, as our renew arrives, or not at all. */
  private async renewNearExpiry(login: string): Promise<void> {
    const { name, dice } = this;
    const { sandbox, injector, readLagMs } = this.context;
    sandbox.setExpiry(name, new Date(Date.now() + dice.pick([10, -48]) * HOUR_MS));
    await pause(readLagMs);
    const data = { name, period: dice.pick([1, 1, 1, 2]), curExpDate: this.curExpDate() };
    const when = dice.pick(['before', 'on arrival', 'on arrival', 'never']);
    const fault = dice.chance(0.75) ? dice.pick(WRITE_FAULTS) : undefined;
    const autoRenew = () => {
      sandbox.configure(this.quirks);
      sandbox.autoRenew(name);
      this.changedAt.set('registry', performance.now());
    };

    if (when === 'before') autoRenew();
    injector.onNextWrite.set(name, () => {
      if (when === 'on arrival') autoRenew();
      return fault;
    });
    await this.write(login, 'renewDomain', data, {
      expects: when === 'never' ? 'success' : 'either',
      isNearExpiry: true,
    });
    injector.onNextWrite.delete(name);
    // Until then the next renew could be sent on a look-up from before the auto-renewal, and count as near expiry too.
    await pause(readLagMs);
  }

  /** Half of the renews name the true expiry, and the others leave it to eppq. */
  private curExpDate(): string | undefined {
    return this.dice.chance(0.5) ? this.context.sandbox.domain(this.name)?.exDate.slice(0, 10) : undefined;
  }

  /** Resolves with the replies that tell of success. */
  private async write(
    login: string,
    command: string,
    data: Step['data'],
    plan: Partial<Pick<Step, 'expects' | 'isNearExpiry'>> = {},
  ) {
    const { sandbox, injector, steps, onStepEnded } = this.context;
    const step: Step = {
      ...{ id: `${this.name}/${++this.steps}`, login, command, data, quirks: this.quirks, expects: 'success' },
      ...{ attempts: [], historyStart: sandbox.history.length, ...plan },
    };
    steps.push(step);
    const spoiledBefore = injector.spoiledWrites.get(objectOf(step));
    do await this.attempt(step);
    while (await this.waitToRetry(step));
    step.wasSpoiled = injector.spoiledWrites.get(objectOf(step)) !== spoiledBefore;
    onStepEnded();

    const outcome = outcomeOfStep(step);
    if (outcome === 'unknown') throw new StoryEnded();
    step.domain = sandbox.domain(this.name);
    const isApplied = sandbox.history.slice(step.historyStart).some((change) => isChangeFor(step, change));
    if (isApplied && objectOf(step) === this.name) this.changedAt.set(login, performance.now());
    if (isApplied !== (outcome === 'succeeded')) throw new StoryEnded();
    if (step.expects === (isApplied ? 'refusal' : 'success')) throw new StoryEnded();
    return repliesTo(step).filter(({ success }) => success);
  }

  private async attempt(step: Step): Promise<void> {
    const { billing, sandbox, readLagMs } = this.context;
    const since = performance.now() - readLagMs;
    const followsForeignChange = [...this.changedAt].some(([party, time]) => party !== step.login && time > since);
    const { login, command, data, attempts } = step;
    const id = `${step.id}.${attempts.length + 1}`;
    const order = { login, command, data, id, key: attempts.at(-1)?.order.key, copies: [] };
    const attempt: Attempt = { order, followsForeignChange };
    attempts.push(attempt);
    await billing.place(order, this.dice.for(id));
    attempt.historyEnd = sandbox.history.length;
  }

  /** Billing asks again with the same key after `unknown`, `unsent` and `refused`. Resolves with whether to do so. */
  private async waitToRetry(step: Step): Promise<boolean> {
    const orders = step.attempts.map(({ order }) => order);
    const outcome = outcomeOfStep(step);
    if (outcome === 'succeeded') return false;
    if (outcome === 'unknown') {
      if (orders.filter((order) => outcomeOf(order) === 'unknown').length >= MAX_ATTEMPTS.unknown) return false;
      await pause(ASK_AGAIN_MS);
      // Without a key, only a `command.finished` event can tell more.
      return orders.at(-1)?.key !== undefined || outcomeOfStep(step) === 'failed';
    }
    const refused = orders.filter(({ copies }) => copies.flat().some(isFinalRefusal));
    if (refused.length >= (step.expects === 'success' ? MAX_ATTEMPTS.finalRefusal : 1)) return false;
    await pause(refused.length > 0 ? this.context.readLagMs : RETRY_MS);
    return orders.length < MAX_ATTEMPTS.retryable;
  }
}
