/** A validation error in one field. The message never quotes a value, which may be a misplaced secret. */
export interface Fault {
  field: string;
  message: string;
}

/** A fault with machine-readable details, so that our code never has to match `message`. Replies omit them. */
export interface CodedFault extends Fault {
  code?: 'unknown-field';
  /** The known name that is nearest to an unknown one. */
  suggestion?: string;
}

export function describeFaults(faults: Fault[]): string {
  return faults.map(({ field, message }) => `${field} ${message}`).join('; ');
}
