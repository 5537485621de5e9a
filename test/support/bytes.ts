/** Bytes from hex digits; white space between them is free, so that fixtures can show their fields. */
export function hex(...parts) {
  const digits = parts.join('').replace(/\s/g, '');
  if (!/^([0-9a-f]{2})*$/i.test(digits)) throw new Error(`not whole bytes of hex: ${digits}`);
  return Buffer.from(digits, 'hex');
}
