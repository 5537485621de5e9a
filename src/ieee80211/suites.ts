/** A suite selector: the OUI and the suite type as one big-endian number, as nl80211 has it too. */
export type SuiteSelector = number;

export const IEEE_OUI = 0x000fac;
/** The OUI of the suites in a WPA element, which number theirs alike. */
export const WPA_OUI = 0x0050f2;

/** Cipher suites (IEEE 802.11-2020, table 9-149). */
export const CIPHER_SUITES = {
  'USE-GROUP': 0x000fac_00,
  'WEP-40': 0x000fac_01,
  TKIP: 0x000fac_02,
  'CCMP-128': 0x000fac_04,
  'WEP-104': 0x000fac_05,
  'BIP-CMAC-128': 0x000fac_06,
  'NO-GROUP': 0x000fac_07,
  'GCMP-128': 0x000fac_08,
  'GCMP-256': 0x000fac_09,
  'CCMP-256': 0x000fac_0a,
  'BIP-GMAC-128': 0x000fac_0b,
  'BIP-GMAC-256': 0x000fac_0c,
  'BIP-CMAC-256': 0x000fac_0d,
} as const;

/** Authentication and key management suites (table 9-151, and 802.11be for the last two). */
export const AKM_SUITES = {
  '802.1X': 0x000fac_01,
  PSK: 0x000fac_02,
  'FT-802.1X': 0x000fac_03,
  'FT-PSK': 0x000fac_04,
  '802.1X-SHA256': 0x000fac_05,
  'PSK-SHA256': 0x000fac_06,
  TDLS: 0x000fac_07,
  SAE: 0x000fac_08,
  'FT-SAE': 0x000fac_09,
  'AP-PEERKEY': 0x000fac_0a,
  '802.1X-SUITE-B': 0x000fac_0b,
  '802.1X-SUITE-B-192': 0x000fac_0c,
  'FT-802.1X-SHA384': 0x000fac_0d,
  'FILS-SHA256': 0x000fac_0e,
  'FILS-SHA384': 0x000fac_0f,
  'FT-FILS-SHA256': 0x000fac_10,
  'FT-FILS-SHA384': 0x000fac_11,
  OWE: 0x000fac_12,
  'FT-PSK-SHA384': 0x000fac_13,
  'PSK-SHA384': 0x000fac_14,
  PASN: 0x000fac_15,
  '802.1X-SHA384': 0x000fac_17,
  'SAE-EXT-KEY': 0x000fac_18,
  'FT-SAE-EXT-KEY': 0x000fac_19,
} as const;

export type CipherName = keyof typeof CIPHER_SUITES;
export type AkmName = keyof typeof AKM_SUITES;

export function cipherName(selector: SuiteSelector): CipherName | undefined {
  return nameIn(CIPHER_SUITES, selector);
}

export function akmName(selector: SuiteSelector): AkmName | undefined {
  return nameIn(AKM_SUITES, selector);
}

function nameIn<Name extends string>(
  suites: Record<Name, number>,
  selector: SuiteSelector,
): Name | undefined {
  return (Object.keys(suites) as Name[]).find((name) => suites[name] === selector);
}
