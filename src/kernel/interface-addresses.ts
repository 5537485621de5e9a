/** What the kernel knows of an interface's addresses and neighbours. */
import { readUnsigned, writeInteger } from '../common/byte-order.js';
import { isIwkitError, type IwkitError } from '../common/errors.js';
import { readAddress, type MacAddress } from '../ieee80211/address.js';
import { Descriptor } from '../native/descriptor.js';
import { INTERFACE_NAME_BYTES, interfaceRequest, isInterfaceName } from '../native/interface-request.js';

const SIOCGIFADDR = 0x8915;
const SIOCGIFHWADDR = 0x8927;
const SIOCGARP = 0x8954;
const AF_INET = 2;
/** ARPHRD_ETHER and ARPHRD_IEEE80211. A monitor interface has neither. */
const MAC_HARDWARE_TYPES = [1, 801];

/** `struct arpreq`, with the fields of its two sockaddrs. */
const ARP_REQUEST = { family: 0, ipv4Address: 4, macAddress: 18, device: 52, bytes: 68 } as const;

/** Null if the kernel has no such interface. */
export function hasMacAddress(name: string): boolean | null {
  const reply = askInterface(SIOCGIFHWADDR, name);
  return reply && MAC_HARDWARE_TYPES.includes(readUnsigned(reply, INTERFACE_NAME_BYTES, 2));
}

export function hasIpv4Address(name: string): boolean {
  return askInterface(SIOCGIFADDR, name) !== null;
}

/** What the ARP cache holds for a dotted address. */
export function neighbour(name: string, ipv4Address: string): MacAddress | IwkitError {
  const request = Buffer.alloc(ARP_REQUEST.bytes);
  writeInteger(request, ARP_REQUEST.family, 2, AF_INET);
  request.set(ipv4Address.split('.').map(Number), ARP_REQUEST.ipv4Address);
  request.write(name, ARP_REQUEST.device);
  return send(SIOCGARP, request) ?? readAddress(request, ARP_REQUEST.macAddress);
}

function askInterface(code: number, name: string): Buffer | null {
  if (!isInterfaceName(name)) return null;
  const request = interfaceRequest(name);
  return send(code, request) ? null : request;
}

/** The kernel's refusal, if it gives one. */
function send(code: number, request: Buffer): IwkitError | null {
  const socket = Descriptor.forInterfaceIoctls();
  try {
    socket.ioctl(code, request);
    return null;
  } catch (error) {
    if (isIwkitError(error)) return error;
    throw error;
  } finally {
    socket.close();
  }
}
