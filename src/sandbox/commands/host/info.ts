import { Fields } from '../../protocol/fields';
import { TAGS } from '../../protocol/namespaces';
import type { Reply } from '../../protocol/response';
import { dnsName } from '../../protocol/values';
import type { Context } from '../context';
import { existing } from '../guards';
import { provenanceTags } from '../provenance';
import { statusTags } from '../status';

const tag = TAGS.host;

export function infoHost({ registry, body }: Context): Reply {
  const host = existing(registry.readable().hosts, 'host', dnsName(new Fields(body, ['name']).one('name')));
  const data = tag('infData', [
    tag('name', host.name),
    tag('roid', host.roid),
    statusTags(host),
    host.addr.map(({ ip, type }) => tag('addr', ip, { ip: type })),
    provenanceTags(host),
  ]);
  return { data };
}
