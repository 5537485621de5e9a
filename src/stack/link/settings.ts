import { addressBytes, type MacAddress } from '../../ieee80211/address.js';

export type LinkMode = 'managed' | 'ad-hoc' | 'master' | 'monitor';

/** What the MLME and the user tell the data path. A change holds from the next frame on. */
export class LinkSettings {
  mode: LinkMode = 'managed';
  /** A frame longer than this, with its FCS, is announced by RTS. Null is off. */
  rtsThreshold: number | null = null;
  /** A frame longer than this, with its FCS, is fragmented. Null is off; below 256 counts as 256. */
  fragmentThreshold: number | null = null;
  /** 802.11b stations share the channel, and cannot hear OFDM frames. */
  erpProtection = false;
  /** Encrypt in software, whatever the card can do. */
  hostEncrypt = false;
  hostDecrypt = false;
  /** In master mode, pass packets on from one station to another. */
  relay = true;

  private network: { readonly address: MacAddress; readonly bytes: Buffer } | null = null;

  /** The access point or the cell. No data passes while it is null. */
  get bssid(): MacAddress | null {
    return this.network?.address ?? null;
  }

  set bssid(address: MacAddress | null) {
    this.network = address === null ? null : { address, bytes: addressBytes(address) };
  }

  get bssidBytes(): Buffer | null {
    return this.network?.bytes ?? null;
  }
}
