import { isIPv4, SocketAddress } from 'node:net';
import { expect, it } from 'vitest';
import { Random } from '../../../../test/support/random.ts';
import { addressKey, readIpv4Key, spellAddress } from './ip-address.ts';

it('reads IPv4 from bytes as it does from text', () => {
  const random = new Random('ipv4');
  const octet = () => (random.chance(0.9) ? random.int(0, 270) : random.pick(['', '00', '01', '1a', '-1', ' 1']));
  for (let i = 0; i < 3000; i++) {
    const text = random.list(3, 5, octet).join('.');
    const key = readIpv4Key(Buffer.from(`1${text}.1`), 1, 1 + text.length);
    expect(key?.toString(), text).toBe(isIPv4(text) ? addressKey(text) : undefined);
  }
});

it('spells IPv6 as the system does, and reads that back', () => {
  const random = new Random('ipv6');
  for (let i = 0; i < 1000; i++) {
    const groups = random.list(8, 8, () =>
      (random.chance(0.5) ? 0 : random.int(1, 0xfffe)).toString(16).padStart(4, '0'),
    );
    const { address } = new SocketAddress({ address: groups.join(':'), family: 'ipv6' });
    expect(addressKey(address)).toBe(groups.join(''));
    if (!address.includes('.')) expect(spellAddress(groups.join(''))).toBe(address);
  }
});
