import type { CommandEvent, Fault, Sandbox } from '../../src/sandbox';
import type { Dice } from './dice';

export const COMMAND_TIMEOUT_MS = 1000;

const CUT_RATE = 0.012;
const STALL_RATE = 0.002;
const WRITES = /^(create|renew|update|delete|transfer)/;

export type Tally = Map<string, number>;

export function count(tally: Tally, what: string): void {
  tally.set(what, (tally.get(what) ?? 0) + 1);
}

const CUTS: [Fault, ...Fault[]] = [
  { type: 'hang-up-before' },
  { type: 'hang-up-after' },
  { type: 'hang-up-after' },
  { type: 'garble-after' },
  { type: 'fail-before', code: 2500 },
  { type: 'fail-after', code: 2500 },
];

export type FaultFor = (frame: CommandEvent, dice: Dice) => Fault | undefined;

/** Logins, polls and the look-ups of settling are hit as well as writes. */
export const anyFault: FaultFor = ({ command }, dice) => {
  const roll = dice.fraction();
  if (command === 'logout' || roll >= STALL_RATE + CUT_RATE) return undefined;
  if (roll >= STALL_RATE) return dice.pick(CUTS);
  // Past the time-out, and within the further one that eppq allows for a command that is still running.
  const ms = COMMAND_TIMEOUT_MS * (1.1 + dice.fraction() / 2);
  return { type: dice.pick(['stall-before', 'stall-after'] as const), ms };
};

/** Spoils frames as they reach the registry. Returns what makes it stop. */
export function troubleRegistry(sandbox: Sandbox, faultFor: FaultFor, dice: Dice, tally: Tally): () => void {
  const trouble = (frame: CommandEvent) => {
    const { command, op, registrar } = frame;
    const fault = faultFor(frame, dice);
    if (!fault) return;
    sandbox.inject({ ...fault, command, registrar });
    count(tally, `${fault.type} on ${WRITES.test(command) && op !== 'query' ? 'a write' : 'another frame'}`);
  };
  sandbox.on('command', trouble);
  return () => sandbox.off('command', trouble);
}
