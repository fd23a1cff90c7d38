import { allocationToken } from './allocation-token';
import { changePoll } from './change-poll';
import type { Extension } from './extension';
import { fee } from './fee';
import { idn } from '../../registries/shared/idn';
import { keyValue } from '../../registries/hexonet/key-value';
import { launch } from './launch';
import { loginSec } from './login-sec';
import { namestore } from '../../registries/verisign/namestore';
import { nominetContact } from '../../registries/nominet/contact';
import { rawXml } from './raw-xml';
import { rgp } from './rgp';
import { roPoll } from '../../registries/afilias/ro-poll';
import { secDns } from './sec-dns';
import { sync } from '../../registries/verisign/sync';
import { ttl } from './ttl';

export const EXTENSIONS: readonly Extension[] = [
  secDns,
  fee,
  rgp,
  launch,
  allocationToken,
  changePoll,
  loginSec,
  ttl,
  idn,
  namestore,
  sync,
  nominetContact,
  keyValue,
  roPoll,
  rawXml,
];
