import type { Sandbox, Settings } from '../../src/sandbox';
import type { Dice } from './dice';

export type Quirks = Pick<
  Settings,
  'objectClockOffsetMs' | 'hideAuthInfo' | 'datesToTheDay' | 'infoNeedsAuthInfo' | 'enforceCurExpDate'
>;

const SLOW_CLOCK_MS = -180_000;

/** Each quirk is drawn by itself, so that stories meet them alone and in every combination. */
export function drawQuirks(dice: Dice): Quirks {
  return {
    objectClockOffsetMs: dice.chance(0.25) ? SLOW_CLOCK_MS : 0,
    hideAuthInfo: dice.chance(0.25),
    datesToTheDay: dice.chance(0.25),
    infoNeedsAuthInfo: dice.chance(0.15),
    // Seldom, as a registry that checks `curExpDate` hides a repeated renew.
    enforceCurExpDate: dice.chance(0.25),
  };
}

export function hidesEvidence(quirks: Quirks): boolean {
  return quirks.objectClockOffsetMs !== 0 || quirks.hideAuthInfo || quirks.datesToTheDay || quirks.infoNeedsAuthInfo;
}

/**
 * Returns a map from object names to the quirks that the sandbox shows in commands on them. Each story thus meets
 * one consistent registry, and one run covers many kinds of registry.
 */
export function quirksByObject(sandbox: Sandbox): Map<string, Quirks> {
  const byObject = new Map<string, Quirks>();
  sandbox.on('execute', ({ name = '' }) => {
    // A notice that is polled twice must read the same both times.
    sandbox.configure(byObject.get(name) ?? { datesToTheDay: false });
  });
  return byObject;
}
