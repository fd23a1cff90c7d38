import type { Reply } from '../epp/reply';
import type { Lane } from '../session/priority-scheduler';
import type { Principal } from './authorise';

/** Identifies the message that carried a request, so that a redelivery can be recognised. */
export interface MessageIdentity {
  /** A hash that is equal for a message and its redelivery. */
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
  /**
   * Aborts when the transport withdraws the request, to return it to its queue or because its caller has gone. If no
   * write has been sent yet, `execute` rejects with the reason.
   */
  signal: AbortSignal;
  /** Resolves when the transport is able to send a reply. No write starts before that. */
  canReply(): Promise<void>;
  /** Tells the transport that the request can no longer be withdrawn. */
  onCannotWithdraw(): void;
}

/** A request in eppq's own format, with the function that converts its reply to the caller's format. */
export interface Translation {
  body: Uint8Array;
  /** Converts the reply to the caller's format. Without it, the reply is sent as it is. */
  formatReply?: (reply: Reply) => object;
}

/** Converts a request from another format, such as nodepp's, to eppq's own. */
export type Translate = (body: Uint8Array) => Translation;
