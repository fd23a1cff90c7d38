import { type Sandbox, startSandbox } from '../../src/sandbox';
import { pause } from '../../src/util/waiting';
import { sandboxLogin } from '../harness/deployment';
import { until } from '../harness/until';
import type { Defer } from '../harness/cleanup';
import { audit } from './audit';
import type { Billing } from './billing';
import { Dice } from './dice';
import { anyFault, COMMAND_TIMEOUT_MS, count, type FaultFor, FaultInjector, type Tally } from './mayhem';
import { quirksByObject } from './quirks';
import type { Step } from './step';
import { Story } from './story';

const STORIES_AT_ONCE = 40;
const SETTLE_DELAY_MS = 100;
const READ_LAG_MS = 600;
/** The sandbox's lag changes after every so many writes. */
const WRITES_PER_LAG = 250;

export const SESSIONS = { 'ote-a': 1, 'ote-b': 3 };

export interface ChaosOptions {
  seed: number;
  writes: number;
  faultFor?: FaultFor;
  /** The most that reads lag, and the logins' setting of that name. */
  readLagMs?: number;
  /** With no outcome for this long, the run ends and is audited as it stands. */
  stuckAfterMs?: number;
  report?: (line: string) => void;
}

/** Something that happens to the installation, once so many writes have their outcome. */
export interface Blow {
  after: number;
  name: string;
  deal: () => Promise<void>;
}

/** The registry of every run, and the two logins to it. */
export async function openRegistry(defer: Defer, { readLagMs = READ_LAG_MS }: ChaosOptions) {
  const sandbox = await startSandbox({ latencyMs: 2, readLagMs });
  defer(() => sandbox.close());
  const settings = {
    commandTimeoutMs: COMMAND_TIMEOUT_MS,
    settleDelayMs: SETTLE_DELAY_MS,
    readLagMs,
    poll: { intervalMs: 200 },
  };
  const busy = { sessions: SESSIONS['ote-b'], pipeline: 4, maxSessionCommands: 200 };
  const logins = {
    'ote-a': sandboxLogin(sandbox, 'a', { ...settings, sessions: SESSIONS['ote-a'] }),
    'ote-b': sandboxLogin(sandbox, 'b', { ...settings, ...busy }),
  };
  return { sandbox, logins };
}

/** Keeps up the load until the writes are made and the last blow has fallen, then audits it. */
export async function endure(sandbox: Sandbox, billing: Billing, blows: Blow[], options: ChaosOptions) {
  const { writes, faultFor = anyFault, readLagMs = READ_LAG_MS, stuckAfterMs = 90_000, report } = options;
  const dice = new Dice(String(options.seed));
  const faults: Tally = new Map();
  const steps: Step[] = [];
  const due = [...blows];
  let lastProgress = performance.now();
  let stories = 0;
  let isOver = false;
  let ended = 0;
  const onStepEnded = () => {
    lastProgress = performance.now();
    if (++ended % 1000 === 0) report?.(`${ended} writes have their outcome`);
    if (ended % WRITES_PER_LAG !== 0) return;
    sandbox.configure({ readLagMs: readLagMs * dice.for(`lag ${ended}`).pick([0, 0.5, 1, 1]) });
  };
  const injector = new FaultInjector(sandbox, faultFor, dice.for('registry'), faults);
  const context = {
    billing,
    sandbox,
    injector,
    quirksByObject: quirksByObject(sandbox),
    readLagMs,
    steps,
    onStepEnded,
  };
  const tellStories = async () => {
    while (ended < writes || due.length > 0) await new Story(++stories, dice.for(`story ${stories}`), context).run();
  };
  const dealBlows = async () => {
    for (const { after, name, deal } of blows) {
      await until(() => isOver || ended >= after, Infinity);
      if (isOver) return;
      await deal();
      due.shift();
      count(faults, name);
      lastProgress = performance.now();
    }
  };

  const told = Promise.all([dealBlows(), ...Array.from({ length: STORIES_AT_ONCE }, tellStories)]);
  await Promise.race([told, until(() => isOver || performance.now() - lastProgress > stuckAfterMs, Infinity)]).finally(
    () => (isOver = true),
  );
  injector.stop();

  const isDrained = () =>
    ['reg-a', 'reg-b'].every((id) => sandbox.notices(id).every(({ acknowledged }) => acknowledged));
  await until(isDrained, stuckAfterMs).catch(() => undefined);
  // A stalled command may yet be applied, and an event be on its way.
  await pause(2 * COMMAND_TIMEOUT_MS);
  const { orders, events } = billing;
  const findings = audit({ sandbox, steps, events });
  return { findings, faults, steps, orders, events, ledger: sandbox.ledger };
}
