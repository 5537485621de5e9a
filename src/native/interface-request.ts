import { IwkitError } from '../common/errors.js';

/** IFNAMSIZ, which counts the closing NUL. What a request says about the interface starts here. */
export const INTERFACE_NAME_BYTES = 16;
/** `struct ifreq` at its largest, on 64-bit machines. */
const REQUEST_BYTES = 40;

/** The kernel's rule for the name of a network interface. */
export function isInterfaceName(name: string): boolean {
  return Buffer.byteLength(name) < INTERFACE_NAME_BYTES && /^(?!\.\.?$)[^/:\s\0]+$/.test(name);
}

/** A zeroed `struct ifreq` for that interface. */
export function interfaceRequest(name: string): Buffer {
  if (!isInterfaceName(name)) {
    throw new IwkitError('invalid-argument', `${JSON.stringify(name)} cannot be the name of an interface.`, {
      hint: 'A name has 1 to 15 bytes, and no space, slash or colon.',
    });
  }
  const request = Buffer.alloc(REQUEST_BYTES);
  request.write(name);
  return request;
}
