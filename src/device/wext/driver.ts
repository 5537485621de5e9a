import { HOST_ORDER } from '../../common/byte-order.js';
import { IwkitError, isIwkitError } from '../../common/errors.js';
import { Descriptor, type EmbeddedPointer } from '../../native/descriptor.js';
import { INTERFACE_NAME_BYTES, interfaceRequest } from '../../native/interface-request.js';
import { strerror, system } from '../../native/system.js';
import { Struct, type Abi } from './struct.js';

/** The size of `union iwreq_data`, which follows the interface's name in every request. */
export const UNION_BYTES = 16;

/** The way to a driver. Tests put another machine's in its place. */
export interface IoctlPort {
  readonly abi: Abi;
  ioctl(request: number, argument: Buffer, pointer?: EmbeddedPointer): void;
}

export function kernelPort(): IoctlPort {
  return {
    abi: { order: HOST_ORDER, pointerBytes: system().constants.POINTER_BYTES },
    ioctl(request, argument, pointer) {
      const socket = Descriptor.forInterfaceIoctls();
      try {
        socket.ioctl(request, argument, pointer);
      } finally {
        socket.close();
      }
    },
  };
}

/** `struct iw_point`. Its length counts items, which are not always bytes. */
export interface Point {
  readonly length: number;
  readonly flags: number;
}

interface PointReply extends Point {
  /** The whole buffer. `length` is the driver's claim, and may exceed it. */
  readonly data: Struct;
  /** The union, into which a private command may put a short answer instead. */
  readonly union: Struct;
}

/** Sends one interface the two kinds of request: with its value inside, or with a pointer to it. */
export class Driver {
  constructor(
    readonly name: string,
    private readonly port: IoctlPort,
  ) {}

  struct(length: number): Struct {
    return this.view(Buffer.alloc(length));
  }

  view(bytes: Buffer): Struct {
    return new Struct(bytes, this.port.abi);
  }

  /** `action` is for errors: what is being asked, as it would follow "Cannot". Gives the union as it came back. */
  inline(request: number, action: string, fill?: (union: Struct) => void, buffer?: Buffer): Struct {
    const argument = interfaceRequest(this.name);
    const union = this.view(argument).slice(INTERFACE_NAME_BYTES, UNION_BYTES);
    fill?.(union);
    try {
      this.port.ioctl(request, argument, buffer && { offset: INTERFACE_NAME_BYTES, buffer });
    } catch (cause) {
      throw isIwkitError(cause) ? this.refusal(action, cause) : cause;
    }
    return union;
  }

  /** Without a buffer the pointer is null. */
  point(request: number, action: string, buffer: Buffer | null, point: Partial<Point> = {}): PointReply {
    const { abi } = this.port;
    const fill = (union: Struct): void => {
      union.write(abi.pointerBytes, 2, point.length ?? buffer?.length ?? 0);
      union.write(abi.pointerBytes + 2, 2, point.flags ?? 0);
    };
    const union = this.inline(request, action, fill, buffer ?? undefined);
    return {
      length: union.unsigned(abi.pointerBytes, 2),
      flags: union.unsigned(abi.pointerBytes + 2, 2),
      data: this.view(buffer ?? Buffer.alloc(0)),
      union,
    };
  }

  /** Reads up to `room` bytes. */
  bytes(request: number, action: string, room: number, flags = 0): { bytes: Buffer; flags: number } {
    const reply = this.point(request, action, Buffer.alloc(room), { flags });
    return { bytes: reply.data.bytes.subarray(0, reply.length), flags: reply.flags };
  }

  private refusal(action: string, cause: IwkitError): IwkitError {
    const { errno } = cause;
    const code = errno === 'ENOTTY' ? 'not-supported' : cause.code;
    const hint = code === 'permission-denied' ? 'Run it as root.' : undefined;
    return new IwkitError(code, `Cannot ${action} on ${this.name}: ${strerror(errno)}.`, {
      errno,
      hint,
      cause,
    });
  }
}

/** The answer, or null if the driver refuses. That the interface has gone stays an error. */
export function unlessRefused<Answer>(request: () => Answer): Answer | null {
  try {
    return request();
  } catch (error) {
    if (isIwkitError(error) && error.code !== 'device-gone') return null;
    throw error;
  }
}
