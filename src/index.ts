// The entry point of the package `eppq`. These exports are public API and must stay compatible. Importing this file
// must not load any of the worker's code.
import type { DirectOptions, DirectSession } from './direct/session';
import type { Search, SearchSetup } from './search/public';

export type { Client, ConnectOptions, Subscription } from './client/client';
export { connect } from './client/connect';
export type { EppEvent } from './client/client';
export type { CommandData } from './client/generated/data';
export type { CommandResult } from './client/generated/results';
export type { CallOptions } from './client/method';
export type { Receipt, Reply } from './client/reply';
export type { Request, RequestOptions } from './client/request';
export type { Resolver, SearchOptions, SearchResult } from './search/public';
export type { DirectOptions, DirectSession, Search, SearchSetup };

/** Logs in to a registry from this process, with no broker. It rejects, with the cause, if the login fails. */
export async function connectDirect(options: DirectOptions): Promise<DirectSession> {
  return (await import('./direct/connect')).connectDirect(options);
}

/**
 * Creates a function that streams the availability of names. Reuse it, because its searches share a cache and limits.
 */
export async function createSearch(setup: SearchSetup): Promise<Search> {
  return (await import('./search/create')).createSearch(setup);
}
