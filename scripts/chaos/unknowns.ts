import { hidesEvidence } from './quirks';
import { outcomeOfStep, repliesTo, type Step } from './step';

/** The share of lost writes that may stay `unknown`, by how much the registry let eppq see. */
const MAX_UNKNOWN = {
  'with full evidence': 0.05,
  'with evidence hidden or stale': 0.15,
  'renewing near expiry': 1,
};

/** Keeps a short run from failing by chance. */
const ALLOWANCE = 2;

type Circumstance = keyof typeof MAX_UNKNOWN;

function circumstanceOf({ isNearExpiry, quirks, attempts }: Step): Circumstance {
  if (isNearExpiry) return 'renewing near expiry';
  const isObscured = hidesEvidence(quirks) || attempts.some(({ followsForeignChange }) => followsForeignChange);
  return isObscured ? 'with evidence hidden or stale' : 'with full evidence';
}

/** A write can also be lost with its process or its connection, which only the replies show. */
function wasLost(step: Step): boolean {
  return (
    step.wasSpoiled === true || repliesTo(step).some(({ recovered, outcome }) => recovered ?? outcome === 'unknown')
  );
}

export function countUnknowns(steps: Step[]) {
  return (Object.keys(MAX_UNKNOWN) as Circumstance[]).map((circumstance) => {
    const lost = steps.filter((step) => circumstanceOf(step) === circumstance && wasLost(step));
    return { circumstance, lost: lost.length, unknown: lost.filter((step) => outcomeOfStep(step) === 'unknown') };
  });
}

/** `unknown` is never false, so without a limit a service that always said it would pass. */
export function excessUnknowns(steps: Step[]): string[] {
  return countUnknowns(steps)
    .filter(({ circumstance, lost, unknown }) => unknown.length > lost * MAX_UNKNOWN[circumstance] + ALLOWANCE)
    .map(({ circumstance, lost, unknown }) => `${unknown.length} of ${lost} lost writes ${circumstance}`);
}
