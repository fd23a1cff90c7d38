import { readStatuses } from '../inputs/status';
import { URIS } from '../namespaces';
import { defineParser, type Response } from '../response/response';
import type { Extension } from './extension';

// RFC 3915. `restoreDomain` writes it.
export const rgp = {
  name: 'rgp',
  uris: [URIS.rgp],
  fits: {},
  parsers: ['infData', 'upData'].map((element) =>
    defineParser(URIS.rgp, element, (reader) => readStatuses(reader, 'rgpStatus')),
  ),
} satisfies Extension;

export function graceStatuses({ extension }: Response): string[] {
  return (extension?.rgp as { status: string[] } | undefined)?.status ?? [];
}
