/** What is wrong with one field. It never quotes a value, which may be a secret in the wrong place. */
export interface Fault {
  field: string;
  message: string;
}

/** A fault with facts for our own code, so that none has to match `message`. Replies leave those facts out. */
export interface CodedFault extends Fault {
  code?: 'unknown-field';
  /** The known name that is nearest to an unknown one. */
  suggestion?: string;
}

export function describeFaults(faults: Fault[]): string {
  return faults.map(({ field, message }) => `${field} ${message}`).join('; ');
}
