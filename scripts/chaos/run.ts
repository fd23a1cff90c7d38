import { type Sandbox, startSandbox } from '../../src/sandbox';
import { pause } from '../../src/util/waiting';
import { sandboxLogin } from '../rig/stage';
import { until } from '../rig/until';
import type { Defer } from '../setup/cleanup';
import { audit } from './audit';
import type { Billing } from './billing';
import { Dice } from './dice';
import { anyFault, COMMAND_TIMEOUT_MS, count, type FaultFor, type Tally, troubleRegistry } from './mayhem';
import { type Step, tellStory } from './story';

const STORIES_AT_ONCE = 40;

export const SESSIONS = { 'ote-a': 1, 'ote-b': 3 };

export interface ChaosOptions {
  seed: number;
  writes: number;
  faultFor?: FaultFor;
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
export async function openRegistry(defer: Defer) {
  // A registry that checks `curExpDate` would hide a repeated renew.
  const sandbox = await startSandbox({ latencyMs: 2, enforceCurExpDate: false });
  defer(() => sandbox.close());
  const settings = { commandTimeoutMs: COMMAND_TIMEOUT_MS, settleDelayMs: 100, poll: { intervalMs: 200 } };
  const busy = { sessions: SESSIONS['ote-b'], pipeline: 4, maxSessionCommands: 200 };
  const logins = {
    'ote-a': sandboxLogin(sandbox, 'a', { ...settings, sessions: SESSIONS['ote-a'] }),
    'ote-b': sandboxLogin(sandbox, 'b', { ...settings, ...busy }),
  };
  return { sandbox, logins };
}

/** Keeps up the load until the writes are made and the last blow has fallen, then audits it. */
export async function endure(sandbox: Sandbox, billing: Billing, blows: Blow[], options: ChaosOptions) {
  const { writes, faultFor = anyFault, stuckAfterMs = 90_000, report } = options;
  const dice = new Dice(String(options.seed));
  const faults: Tally = new Map();
  const steps: Step[] = [];
  const due = [...blows];
  let lastProgress = performance.now();
  let stories = 0;
  let isOver = false;
  const record = (step: Step) => {
    lastProgress = performance.now();
    if (steps.push(step) % 1000 === 0) report?.(`${steps.length} writes have their outcome`);
  };
  const tellStories = async () => {
    while (steps.length < writes || due.length > 0)
      await tellStory(++stories, { billing, sandbox, record, dice: dice.for(`story ${stories}`) });
  };
  const dealBlows = async () => {
    for (const { after, name, deal } of blows) {
      await until(() => isOver || steps.length >= after, Infinity);
      if (isOver) return;
      await deal();
      due.shift();
      count(faults, name);
      lastProgress = performance.now();
    }
  };

  const calm = troubleRegistry(sandbox, faultFor, dice.for('registry'), faults);
  const told = Promise.all([dealBlows(), ...Array.from({ length: STORIES_AT_ONCE }, tellStories)]);
  await Promise.race([told, until(() => isOver || performance.now() - lastProgress > stuckAfterMs, Infinity)]).finally(
    () => (isOver = true),
  );
  calm();

  const isDrained = () =>
    ['reg-a', 'reg-b'].every((id) => sandbox.notices(id).every(({ acknowledged }) => acknowledged));
  await until(isDrained, stuckAfterMs).catch(() => undefined);
  // A stalled command may yet be applied, and an event be on its way.
  await pause(2 * COMMAND_TIMEOUT_MS);
  const { orders, events } = billing;
  const findings = audit({ sandbox, orders, steps, events });
  return { findings, faults, orders, events, charges: sandbox.ledger.length };
}
