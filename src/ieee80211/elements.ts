/** Element IDs (IEEE 802.11-2020, table 9-92). */
export const ElementId = {
  ssid: 0,
  supportedRates: 1,
  dsssParameters: 3,
  tim: 5,
  ibssParameters: 6,
  country: 7,
  bssLoad: 11,
  challengeText: 16,
  powerConstraint: 32,
  powerCapability: 33,
  supportedChannels: 36,
  channelSwitch: 37,
  erp: 42,
  htCapabilities: 45,
  rsn: 48,
  extendedRates: 50,
  mobilityDomain: 54,
  fastTransition: 55,
  timeoutInterval: 56,
  htOperation: 61,
  managementMic: 76,
  linkIdentifier: 101,
  meshConfiguration: 113,
  meshId: 114,
  extendedCapabilities: 127,
  vhtCapabilities: 191,
  vhtOperation: 192,
  vendor: 221,
  rsnExtension: 244,
  extension: 255,
} as const;

/** The first body byte of an element whose ID is `extension`. */
export const ExtensionId = {
  oweParameters: 32,
  passwordIdentifier: 33,
  heCapabilities: 35,
  heOperation: 36,
  rejectedGroups: 92,
  antiCloggingToken: 93,
  ehtOperation: 106,
  multiLink: 107,
  ehtCapabilities: 108,
} as const;

/** The OUI and type that open a vendor element, as one big-endian number. */
export const VendorType = { wpa: 0x0050f2_01, wmm: 0x0050f2_02, oweTransition: 0x506f9a_1c } as const;

const HEADER_LENGTH = 2;
const VENDOR_TYPE_LENGTH = 4;
const MAX_BODY_LENGTH = 255;

/** One element. Both buffers are views of the bytes that it was read from. */
export interface Element {
  readonly id: number;
  readonly body: Buffer;
  /** The whole element, with its ID and length. */
  readonly bytes: Buffer;
}

/** Splits a run of elements. One that overruns the end is left out, since nothing after it can be found. */
export function parseElements(run: Buffer): Element[] {
  const elements: Element[] = [];
  for (let start = 0; start + HEADER_LENGTH <= run.length;) {
    const end = start + HEADER_LENGTH + run[start + 1]!;
    if (end > run.length) break;
    const bytes = run.subarray(start, end);
    elements.push({ id: run[start]!, body: bytes.subarray(HEADER_LENGTH), bytes });
    start = end;
  }
  return elements;
}

export function findElement(elements: readonly Element[], id: number): Element | undefined {
  return elements.find((element) => element.id === id);
}

/** What follows the extension ID in the first such element. */
export function findExtension(elements: readonly Element[], extensionId: number): Buffer | undefined {
  return elements
    .find(({ id, body }) => id === ElementId.extension && body[0] === extensionId)
    ?.body.subarray(1);
}

export function isVendorElement({ id, body }: Element, vendorType: number): boolean {
  return id === ElementId.vendor && body.length >= VENDOR_TYPE_LENGTH && body.readUInt32BE(0) === vendorType;
}

/** What follows the OUI and type in the first such vendor element. */
export function findVendor(elements: readonly Element[], vendorType: number): Buffer | undefined {
  return elements.find((element) => isVendorElement(element, vendorType))?.body.subarray(VENDOR_TYPE_LENGTH);
}

export function buildElement(id: number, ...parts: (Uint8Array | readonly number[])[]): Buffer {
  const element = Buffer.concat([Buffer.of(id, 0), ...parts.map((part) => Buffer.from(part))]);
  const length = element.length - HEADER_LENGTH;
  if (length > MAX_BODY_LENGTH) throw new RangeError(`Element ${id} cannot hold ${length} bytes.`);
  element[1] = length;
  return element;
}

export function buildVendorElement(vendorType: number, ...parts: (Uint8Array | readonly number[])[]): Buffer {
  const type = Buffer.alloc(VENDOR_TYPE_LENGTH);
  type.writeUInt32BE(vendorType);
  return buildElement(ElementId.vendor, type, ...parts);
}
