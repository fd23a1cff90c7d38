import type { CommandEvent, Fault, Sandbox } from '../../src/sandbox';
import type { Dice } from './dice';

export const COMMAND_TIMEOUT_MS = 1000;

const CUT_RATE = 0.012;
const STALL_RATE = 0.002;
const ERROR_RATE = 0.008;
/** On top of the other rates: only a lost write puts settling to the test. */
const LOST_WRITE_RATE = 0.05;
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

const ERRORS: [Fault, ...Fault[]] = [
  { type: 'fail-before', code: 2400 },
  { type: 'fail-after', code: 2400 },
  { type: 'fail-after', code: 2400 },
  { type: 'fail-before', code: 2502 },
  { type: 'throttle' },
];

export const WRITE_FAULTS: [Fault, ...Fault[]] = [{ type: 'hang-up-before' }, ...CUTS, ...ERRORS];

export type FaultFor = (frame: CommandEvent, dice: Dice) => Fault | undefined;

const isWrite = ({ command, op }: CommandEvent) => WRITES.test(command) && op !== 'query';

/** Logins, polls and the look-ups of settling are hit as well as writes. */
export const anyFault: FaultFor = (frame, dice) => {
  if (frame.command === 'logout') return undefined;
  if (isWrite(frame) && dice.chance(LOST_WRITE_RATE)) return dice.pick(WRITE_FAULTS);
  if (frame.name !== undefined && dice.chance(ERROR_RATE)) return dice.pick(ERRORS);
  if (dice.chance(CUT_RATE)) return dice.pick(CUTS);
  if (!dice.chance(STALL_RATE)) return undefined;
  // Past the time-out, and within the further one that eppq allows for a command that is still running.
  const ms = COMMAND_TIMEOUT_MS * (1.1 + dice.fraction() / 2);
  return { type: dice.pick(['stall-before', 'stall-after'] as const), ms };
};

/** Spoils frames as they reach the registry. */
export class FaultInjector {
  /** How many writes were spoiled, by object name. */
  readonly spoiledWrites: Tally = new Map();
  /** By object name: runs when its next write arrives, and chooses that write's fault. */
  readonly onNextWrite = new Map<string, () => Fault | undefined>();

  constructor(
    private readonly sandbox: Sandbox,
    private readonly faultFor: FaultFor,
    private readonly dice: Dice,
    private readonly tally: Tally,
  ) {
    sandbox.on('command', this.spoil);
  }

  stop(): void {
    this.sandbox.off('command', this.spoil);
  }

  private readonly spoil = (frame: CommandEvent) => {
    const { command, registrar, name = '' } = frame;
    const planned = isWrite(frame) ? this.onNextWrite.get(name) : undefined;
    if (planned) this.onNextWrite.delete(name);
    const fault = planned ? planned() : this.faultFor(frame, this.dice);
    if (!fault) return;
    this.sandbox.inject({ ...fault, command, registrar });
    if (isWrite(frame)) count(this.spoiledWrites, name);
    const kind = fault.code === undefined ? fault.type : `${fault.type} ${fault.code}`;
    count(this.tally, `${kind} on ${isWrite(frame) ? 'a write' : 'another frame'}`);
  };
}
