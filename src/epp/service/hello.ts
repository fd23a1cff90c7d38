import { defineCommand } from '../command';
import { helloFrame } from '../frame';
import { dataFields } from '../inputs/aliases';
import { URIS } from '../namespaces';
import { singleRead } from '../operation';
import { defineParser } from '../response/response';

export const greeting = defineParser(URIS.epp, 'greeting', (reader) => {
  const menu = reader.child('svcMenu');
  return {
    svID: reader.textOf('svID'),
    svDate: reader.dateOf('svDate'),
    versions: menu?.textsOf('version') ?? [],
    languages: menu?.textsOf('lang') ?? [],
    objects: menu?.textsOf('objURI') ?? [],
    extensions: menu?.child('svcExtension')?.textsOf('extURI') ?? [],
  };
});

export type Greeting = ReturnType<typeof greeting.read>;

export const hello = defineCommand({
  summary: "Show the registry's greeting, which lists what it offers.",
  parsers: [],
  input: dataFields({}),
  plan: () => singleRead(helloFrame),
});
