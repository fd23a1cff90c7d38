import { isRefusal, type Response } from './response';

/** Whether the registry reported success, yet sent no data that eppq can read, or only an empty element. */
export function lacksData(response: Response): boolean {
  if (isRefusal(response)) return false;
  return response.data === null || response.source?.element.children.length === 0;
}

/** Marks a read as failed although its result code is a success. All that the registry said stays in it. */
export function asUnreadable(response: Response, what: string): Response {
  const advice = response.unparsed ? '; see "unparsed", and the login\'s "namespaces"' : '';
  return {
    ...response,
    unreadable: `The registry answered ${String(response.code)} without readable ${what}${advice}`,
  };
}
