/**
 * A key-value store for small facts about a login that must survive a restart. Neither method rejects: if storage
 * fails, the value is kept only in memory.
 */
export interface Notes {
  read(name: string): Promise<unknown>;
  write(name: string, value: unknown): Promise<void>;
}
