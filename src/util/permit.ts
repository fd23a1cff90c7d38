/** The right to speak to a registry, where another host may take that over. */
export interface Permit {
  isValid(): boolean;
  /** Resolves when it is worth asking again, and rejects if it is lost for good. */
  renewal(): Promise<void>;
}
