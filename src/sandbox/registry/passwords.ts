/** Stands in `<pw>` or `<newPW>` for a password that the loginSec extension carries (RFC 8807). */
export const IN_EXTENSION = '[LOGIN-SECURITY]';

export const MIN_PASSWORD_LENGTH = 6;
export const MAX_PLAIN_PASSWORD_LENGTH = 16;
export const MAX_PASSWORD_LENGTH = 128;
