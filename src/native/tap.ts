import { hostInteger, writeInteger } from '../common/byte-order.js';
import { IwkitError } from '../common/errors.js';
import { Descriptor } from './descriptor.js';
import { INTERFACE_NAME_BYTES, interfaceRequest } from './interface-request.js';
import { PacketPort } from './packet-port.js';
import { hasErrno, system } from './system.js';

const IFF_TAP = 0x0002;
const IFF_NO_PI = 0x1000;
const IFF_TUN_EXCL = 0x8000;
const SIOCSIFHWADDR = 0x8924;
const ARPHRD_ETHER = 1;

/** A network interface whose Ethernet frames this process reads and writes. It vanishes when closed. */
export class Tap extends PacketPort {
  /** Makes the interface, which starts down. */
  static create(name: string): Tap {
    const request = interfaceRequest(name);
    writeInteger(request, INTERFACE_NAME_BYTES, 2, IFF_TAP | IFF_NO_PI | IFF_TUN_EXCL);
    // To the kernel, a name with %d is a pattern that it fills in.
    if (name.includes('%')) throw new IwkitError('invalid-argument', `The name ${name} has a percent sign.`);
    try {
      return Descriptor.open('/dev/net/tun').setUp((device) => {
        device.ioctl(system().constants.TUNSETIFF, request);
        return new Tap(device, 'readPackets');
      });
    } catch (error) {
      throw explained(error, name);
    }
  }

  /** Like `setCarrier`, it works wherever the interface has been moved, and whatever it is called now. */
  setAddress(address: Buffer): void {
    const request = interfaceRequest('tap');
    writeInteger(request, INTERFACE_NAME_BYTES, 2, ARPHRD_ETHER);
    address.copy(request, INTERFACE_NAME_BYTES + 2);
    this.descriptor.ioctl(SIOCSIFHWADDR, request);
  }

  setCarrier(present: boolean): void {
    this.descriptor.ioctl(system().constants.TUNSETCARRIER, hostInteger(Number(present)));
  }
}

function explained(cause: unknown, name: string): unknown {
  if (hasErrno(cause, 'EPERM', 'EACCES')) {
    const hint = 'Run it as root, or with CAP_NET_ADMIN.';
    return new IwkitError('permission-denied', `Making the interface ${name} is not permitted.`, {
      hint,
      cause,
    });
  }
  if (hasErrno(cause, 'EBUSY')) {
    const hint = 'Choose another name.';
    return new IwkitError('device-busy', `An interface named ${name} exists already.`, { hint, cause });
  }
  if (hasErrno(cause, 'ENOENT', 'ENODEV')) {
    const hint = 'Run `modprobe tun`; in a container, pass /dev/net/tun in.';
    return new IwkitError('not-supported', 'This machine offers no TAP devices.', { hint, cause });
  }
  return cause;
}
