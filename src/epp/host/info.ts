import { defineCommand } from '../command';
import type { ObjectLookUp } from '../common/look-up';
import { AS_OBJECT_CHANGED, HOST, readHistoryFields, subject } from '../common/objects';
import { objectFrame } from '../frame';
import { dataFields } from '../inputs/aliases';
import { readIpAddresses } from '../inputs/ip-address';
import { dnsName } from '../inputs/names';
import { readStatuses } from '../inputs/status';
import { host, URIS } from '../namespaces';
import { singleRead } from '../operation';
import { defineParser } from '../response/response';

export const hostInfo = defineParser(
  URIS.host,
  'infData',
  (reader) => ({
    name: reader.textOf('name'),
    roid: reader.textOf('roid'),
    ...readStatuses(reader),
    addr: readIpAddresses(reader, 'addr'),
    ...readHistoryFields(reader),
  }),
  AS_OBJECT_CHANGED,
);

export type HostInfo = ReturnType<typeof hostInfo.read>;

export const HOST_LOOK_UP: ObjectLookUp<HostInfo> = { type: HOST, parser: hostInfo };

export const infoHost = defineCommand({
  summary: 'Show a host.',
  parsers: [hostInfo],
  input: dataFields({ name: dnsName }, { aliases: HOST.aliases }),
  plan: ({ name }, { extensions }) =>
    singleRead(objectFrame(host('info', host('name', name)), extensions.nodes), [subject(HOST, name)]),
});
