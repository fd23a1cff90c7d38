import type { Result } from '../epp/reply';
import type { ParsedRequest, Request } from './request';

/** The caller, as its transport authenticated it. It never comes from a request's body. */
export interface Principal {
  transport: 'amqp' | 'http' | 'direct';
  /** Over AMQP, the `user_id` property, which RabbitMQ verifies. */
  name?: string;
}

/** Returns the denial, or `undefined` if the caller may send the request. A denial says nothing of earlier attempts. */
export type AccessPolicy = (principal: Principal, request: Request) => Result | undefined;

/**
 * A request that has passed `authorise`. `findDuplicate` takes only this type, so a stored reply cannot be replayed to
 * a caller who has not been checked.
 */
export interface AuthorisedRequest extends Request {
  principal: Principal;
}

/** The one place where a caller's permission is checked. Without a policy, every caller passes. */
export function authorise(
  { request, rejection }: ParsedRequest,
  principal: Principal,
  policy: AccessPolicy | undefined,
): { request: AuthorisedRequest; rejection?: undefined } | { request?: undefined; rejection: Result } {
  if (!request) return { rejection };
  const denial = policy?.(principal, request);
  return denial ? { rejection: denial } : { request: { ...request, principal } };
}
