/** The `error.type` for each failure code of RFC 5730, section 3. */
const FAILURES: Record<number, string> = {
  2000: 'unknown-epp-command',
  2001: 'command-syntax-error',
  2002: 'command-use-error',
  2003: 'required-parameter-missing',
  2004: 'parameter-value-range-error',
  2005: 'parameter-value-syntax-error',
  2100: 'unimplemented-protocol-version',
  2101: 'unimplemented-command',
  2102: 'unimplemented-option',
  2103: 'unimplemented-extension',
  2104: 'billing-failure',
  2105: 'not-eligible-for-renewal',
  2106: 'not-eligible-for-transfer',
  2200: 'authentication-error',
  2201: 'authorization-error',
  2202: 'invalid-authorization-information',
  2300: 'object-pending-transfer',
  2301: 'object-not-pending-transfer',
  2302: 'object-exists',
  2303: 'object-does-not-exist',
  2304: 'object-status-prohibits-operation',
  2305: 'object-association-prohibits-operation',
  2306: 'parameter-value-policy-error',
  2307: 'unimplemented-object-service',
  2308: 'data-management-policy-violation',
  2400: 'command-failed',
  2500: 'command-failed-closing',
  2501: 'authentication-error-closing',
  2502: 'session-limit-exceeded',
};

export const CODES = {
  pending: 1001,
  message: 1301,
  useError: 2002,
  parameterMissing: 2003,
  rangeError: 2004,
  syntaxError: 2005,
  notRenewable: 2105,
  notTransferable: 2106,
  authenticationError: 2200,
  notAuthorized: 2201,
  wrongAuthInfo: 2202,
  pendingTransfer: 2300,
  notPendingTransfer: 2301,
  exists: 2302,
  doesNotExist: 2303,
  statusProhibits: 2304,
  policyError: 2306,
  unimplementedObject: 2307,
  commandFailed: 2400,
  authenticationErrorClosing: 2501,
  sessionLimit: 2502,
} as const;

export function failureType(code: number): string {
  return FAILURES[code] ?? 'registry-error';
}

/** Whether the registry closes the connection after this code. */
export function endsSession(code: number | null): boolean {
  return code !== null && code >= 2500 && code <= 2502;
}

/** Whether the failure is on the registry's side, so that the same command may succeed later. */
export function isTransient(code: number): boolean {
  return code === CODES.commandFailed || endsSession(code);
}

/** Whether the code means that the login may not see the object. */
export function deniesAccess(code: number | null): boolean {
  return code === CODES.notAuthorized || code === CODES.wrongAuthInfo;
}

/** Whether a look-up's code means that the registry accepts no such name or id, as for a name outside its zones. */
export function rejectsName(code: number | null): boolean {
  return [CODES.rangeError, CODES.syntaxError, CODES.policyError, CODES.unimplementedObject].some(
    (one) => one === code,
  );
}

/** Whether the code reports the object's existence or transfer state. Other codes may stand for any registry rule. */
export function reportsObjectState(code: number | null): boolean {
  return code !== null && code >= CODES.pendingTransfer && code <= CODES.doesNotExist;
}
