import { BlockList, isIP } from 'node:net';
import { illegalArgument } from '../common/errors.ts';
import { list, type ValueType } from './value-types.ts';

export interface AddressList {
  /** An IPv4 address and its mapped IPv6 form are the same. */
  has(address: string): boolean;
}

export const addresses: ValueType<AddressList> = {
  summary: 'IP addresses and CIDR blocks',
  parse: (value, name) => parseAddresses([value], name),
  parseList: parseAddresses,
};

function parseAddresses(values: readonly string[], name: string): AddressList {
  const items = values.flatMap((value) => list.parse(value, name));
  if (items.length === 0) return { has: () => false };
  const blocks = new BlockList();
  for (const item of items) {
    const [, address = '', length] = /^([^/%]+)(?:\/(\d{1,3}))?$/.exec(item) ?? [];
    const bits = isIP(address) === 4 ? 32 : 128;
    if (isIP(address) === 0 || Number(length) > bits)
      throw illegalArgument(`setting [${name}] takes IP addresses and CIDR blocks, and [${item}] is neither`);
    blocks.addSubnet(address, Number(length ?? bits), familyOf(address));
  }
  return { has: (address) => blocks.check(address, familyOf(address)) };
}

function familyOf(address: string): 'ipv4' | 'ipv6' {
  return address.includes(':') ? 'ipv6' : 'ipv4';
}
