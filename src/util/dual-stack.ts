const NODE_DEFAULT_MS = 250;
/** This is enough time for the longest round trip and one lost packet. */
const MAX_ATTEMPT_MS = 2500;

/**
 * Socket options for a host with several IP addresses. By default Node abandons each address but the last after 250 ms,
 * which is less than a round trip to another continent. Most of `timeoutMs` is still left for the next address, in case
 * the first address is unreachable.
 */
export function dualStackOptions(timeoutMs: number): { autoSelectFamilyAttemptTimeout: number } {
  const quarter = Math.min(Math.round(timeoutMs / 4), MAX_ATTEMPT_MS);
  return { autoSelectFamilyAttemptTimeout: Math.max(quarter, NODE_DEFAULT_MS) };
}
