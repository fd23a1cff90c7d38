import { omitUndefined } from '../../util/values';
import { elementBuilder } from '../../xml/write';
import { defineCommand } from '../command';
import { objectFrame } from '../frame';
import { dataFields } from '../inputs/aliases';
import { token } from '../inputs/names';
import { URIS } from '../namespaces';
import { singleRead } from '../operation';
import type { Reader } from '../response/reader';
import { defineParser } from '../response/response';

// Registry maintenance notifications (RFC 9167).
const tag = elementBuilder(URIS.maintenance, 'maint');

const maintenanceInfo = defineParser(
  /^urn:ietf:params:xml:ns:(epp:)?maintenance-\d+\.\d+$/,
  'infData',
  (reader) => {
    // The RFC's drafts call the item `maint`.
    const item = reader.child('item') ?? reader.child('maint');
    return item ? readItem(item) : { items: reader.child('list')?.all('listItem').map(readWindow) ?? [] };
  },
  { eventType: () => 'maintenance.announced' },
);

export const infoMaintenance = defineCommand({
  summary: 'Show one maintenance window. With no `id`, list all of them as `items`.',
  parsers: [maintenanceInfo],
  input: dataFields({ id: token(1, 255).optional() }),
  needs: [URIS.maintenance],
  plan: ({ id }, { extensions }) =>
    singleRead(objectFrame(tag('info', id ? tag('id', id) : tag('list')), extensions.nodes)),
});

function readWindow(item: Reader) {
  return omitUndefined({
    id: item.textOf('id'),
    name: item.child('id')?.attribute('name'),
    start: item.dateOf('start'),
    end: item.dateOf('end'),
    crDate: item.dateOf('crDate'),
    upDate: item.dateOf('upDate'),
  });
}

function readItem(item: Reader) {
  const environment = item.child('environment');
  const intervention = item.child('intervention');
  const readSystem = (one: Reader) =>
    omitUndefined({ name: one.textOf('name'), host: one.textOf('host'), impact: one.textOf('impact') });
  const readText = (one: Reader) =>
    omitUndefined({ text: one.text(), lang: one.attribute('lang'), type: one.attribute('type') });
  return {
    ...readWindow(item),
    pollType: item.textOf('pollType'),
    types: item.all('type').map(readText),
    systems: item.child('systems')?.all('system').map(readSystem) ?? [],
    environment: environment?.attribute('type'),
    environmentName: environment?.attribute('name'),
    reason: item.textOf('reason'),
    detail: item.textOf('detail'),
    descriptions: item.all('description').map(readText),
    tlds: item.child('tlds')?.textsOf('tld') ?? [],
    intervention:
      intervention &&
      omitUndefined({
        connection: intervention.flagOf('connection'),
        implementation: intervention.flagOf('implementation'),
      }),
  };
}
