import type { MacAddress } from '../ieee80211/address.js';
import { hasIpv4Address, hasMacAddress, neighbour } from '../kernel/interface-addresses.js';
import { bytesOf, type ByteText } from './output.js';
import type { Target } from './target.js';

const MAC_ADDRESS = /^[\da-f]{2}(:[\da-f]{2}){5}$/i;

/** Reads a MAC address, or a host that the ARP cache knows. If that fails, says why on stderr. */
export async function resolveAddress(target: Target, word: ByteText): Promise<MacAddress | null> {
  if (!word.includes(':')) return resolveHost(target, word);
  if (!checkMacAddresses(target, '\n')) return null;
  if (MAC_ADDRESS.test(word)) return word.toLowerCase();
  target.host.err(`Invalid hardware address ${word}\n`);
  return null;
}

/** Whether the interface has Ethernet-style addresses. If not, says so; `ending` closes the message. */
export function checkMacAddresses(target: Target, ending: string): boolean {
  const { host, name, heading, backend } = target;
  // A soft interface need not be known to the kernel.
  if (backend === 'soft' || hasMacAddress(bytesOf(name).toString())) return true;
  host.err(`Interface ${name} doesn't support MAC addresses\n`);
  host.err(`${heading}Interface doesn't support MAC addresses${ending}`);
  return false;
}

async function resolveHost({ host, name, heading }: Target, word: ByteText): Promise<MacAddress | null> {
  const interfaceName = bytesOf(name).toString();
  if (!hasIpv4Address(interfaceName)) {
    host.err(`Interface ${name} doesn't support IP addresses\n`);
    host.err(`${heading}Interface doesn't support IP addresses\n`);
    return null;
  }
  const ipv4Address = await lookUp(word);
  if (ipv4Address === null) {
    host.err(`Invalid interface address ${word}\n`);
    return null;
  }
  const found = neighbour(interfaceName, ipv4Address);
  if (typeof found === 'string') return found;
  const errnos: Partial<Record<string, number>> = (await import('node:os')).constants.errno;
  host.err(`Arp failed for ${word} on ${name}... (${errnos[found.errno] ?? found.errno})\n`);
  host.err('Try to ping the address before setting it.\n');
  return null;
}

async function lookUp(hostName: ByteText): Promise<string | null> {
  if (hostName === 'default') return '0.0.0.0';
  if (hostName === '') return null;
  const { lookup } = await import('node:dns/promises');
  const found = await lookup(bytesOf(hostName).toString(), { family: 4 }).catch(() => null);
  return found?.address ?? null;
}
