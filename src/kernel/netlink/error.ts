import { IwkitError, type ErrnoName } from '../../common/errors.js';
import { codeOfErrno, strerror } from '../../native/system.js';

const HINTS: Readonly<Partial<Record<ErrnoName, string>>> = {
  EPERM: 'Run it as root, or with CAP_NET_ADMIN.',
  ENETDOWN: 'Bring the interface up first: `ip link set IFACE up`.',
  ERFKILL: 'Unblock the radio: `rfkill unblock wifi`, or its switch on the machine.',
  ENODEV: 'The interface was removed, or moved to another network namespace.',
};

/** The kernel's refusal of a request. */
export class NetlinkError extends IwkitError {
  constructor(
    /** What was asked, as it would follow "Cannot". */
    action: string,
    errno: ErrnoName,
    /** The text of the extended acknowledgement, if the kernel gave one. */
    explanation: string | null,
  ) {
    const reason = explanation ? `${strerror(errno)} (${explanation})` : strerror(errno);
    super(codeOfErrno(errno), `Cannot ${action}: ${reason}.`, { errno, hint: HINTS[errno] });
  }
}
