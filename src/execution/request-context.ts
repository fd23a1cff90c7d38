import type { Lane } from '../session/priority-scheduler';
import type { Principal } from './authorise';

/** How a request's message can be told from others. */
export interface MessageIdentity {
  /** Equal for a message and its redelivery. */
  fingerprint: string;
  /** False when only the body went into the fingerprint, so that separate messages can share it. */
  isDistinct: boolean;
  isRedelivery: boolean;
}

/** What the executor needs from the transport that a request came through. */
export interface RequestContext {
  principal: Principal;
  lane: Lane;
  identity?: MessageIdentity;
  correlationId?: string;
  /** Aborts when the transport wants the request back. If no write has left yet, `execute` rejects with its reason. */
  signal: AbortSignal;
  /** Resolves when a reply could leave. No write starts before. */
  canReply(): Promise<void>;
  /** Tells the transport that the request is past being withdrawn. */
  onCommitted(): void;
}
