import { isIPv4, isIPv6 } from 'node:net';
import { illegalArgument } from '../../../common/errors.ts';

/** An address's key is its 128 bits in hexadecimal, so keys sort as addresses do. IPv4 lies in `::ffff:0:0/96`. */
export const ADDRESS_DIGITS = 32;
const IPV4_PREFIX = '00000000000000000000ffff';
const GROUPS = 8;

const DOT = 0x2e;
const ZERO = 0x30;
const HEX_DIGITS = Buffer.from('0123456789abcdef');
const ipv4Key = Buffer.from(IPV4_PREFIX.padEnd(ADDRESS_DIGITS, '0'));

export function addressKey(text: string): string {
  if (isIPv4(text)) return IPV4_PREFIX + ipv4Digits(text);
  if (!isIPv6(text)) throw illegalArgument(`'${text}' is not an IP string literal.`);
  const [before, after = []] = text
    .split('%')[0]
    .split('::')
    .map((half) => half.split(':').filter(Boolean))
    .map((groups) => groups.map((group) => (group.includes('.') ? ipv4Digits(group) : group.padStart(4, '0'))));
  const tail = after.join('');
  return (before.join('').padEnd(ADDRESS_DIGITS - tail.length, '0') + tail).toLowerCase();
}

function ipv4Digits(text: string): string {
  return Buffer.from(text.split('.').map(Number)).toString('hex');
}

/** `addressKey` for IPv4 in bytes, without making strings. The key holds until the next call. */
export function readIpv4Key(bytes: Uint8Array, start: number, end: number): Buffer | undefined {
  let at = start;
  for (let out = IPV4_PREFIX.length; out < ADDRESS_DIGITS; out += 2) {
    if (at > start && bytes[at++] !== DOT) return undefined;
    const first = at;
    let octet = 0;
    while (at < end && (bytes[at] - ZERO) >>> 0 <= 9) octet = 10 * octet + bytes[at++] - ZERO;
    if (at === first || octet > 255 || (bytes[first] === ZERO && at > first + 1)) return undefined;
    ipv4Key[out] = HEX_DIGITS[octet >> 4];
    ipv4Key[out + 1] = HEX_DIGITS[octet & 15];
  }
  return at === end ? ipv4Key : undefined;
}

/** The keys of the first and last address of a network such as `10.0.0.0/8`. */
export function networkKeys(text: string): [first: string, last: string] {
  const [address, length, ...rest] = text.split('/');
  if (rest.length > 0 || !/^\d+$/.test(length)) throw illegalArgument(`Expected [ip/prefix] but was [${text}]`);
  const bits = BigInt(`0x${addressKey(address)}`);
  const most = isIPv4(address) ? 32 : 128;
  if (Number(length) > most) {
    throw illegalArgument(
      `Illegal prefix length [${length}] in [${text}]. Must be 0-32 for IPv4 ranges, 0-128 for IPv6 ranges`,
    );
  }
  const host = (1n << BigInt(most - Number(length))) - 1n;
  return [keyOfBits(bits & ~host), keyOfBits(bits | host)];
}

export function keyOfBits(bits: bigint): string {
  return bits.toString(16).padStart(ADDRESS_DIGITS, '0');
}

/** The shortest spelling, as RFC 5952 has it. */
export function spellAddress(key: string): string {
  if (key.startsWith(IPV4_PREFIX)) return Buffer.from(key.slice(IPV4_PREFIX.length), 'hex').join('.');
  const groups = Array.from({ length: GROUPS }, (_, i) => parseInt(key.slice(4 * i, 4 * i + 4), 16).toString(16));
  for (let length = GROUPS; length > 1; length--) {
    for (let start = 0; start + length <= GROUPS; start++) {
      if (groups.slice(start, start + length).every((group) => group === '0'))
        return `${groups.slice(0, start).join(':')}::${groups.slice(start + length).join(':')}`;
    }
  }
  return groups.join(':');
}
