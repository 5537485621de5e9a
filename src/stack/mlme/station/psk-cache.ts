import { pskOf } from '../../rsn/credentials.js';

/** Deriving a PSK is slow on purpose, and a station that rejoins would derive the same one again. */
export class PskCache {
  private last: { readonly passphrase: Buffer; readonly ssid: Buffer; readonly psk: Buffer } | undefined;

  get(passphrase: Buffer, ssid: Buffer): Buffer {
    if (this.last?.passphrase !== passphrase || !this.last.ssid.equals(ssid))
      this.last = { passphrase, ssid, psk: pskOf(passphrase, ssid) };
    return this.last.psk;
  }
}
