import { hex } from '../../support/bytes.js';

const zeros = (length) => '00'.repeat(length);
const aNonce = 'a37dad26648a2457508dadcedc367586676cdc192d269f359962b0eaf1a743cf';

/** hostapd and wpa_supplicant on Linux's simulated radios: WPA2 with CCMP. */
export const HOSTAPD = {
  ssid: 'frag',
  passphrase: 'lab passphrase',
  bssid: '02:00:00:00:01:00',
  address: '02:00:00:00:00:00',
  // EAPOL header, descriptor, information, key length, replay counter; nonce; IV, RSC, reserved; MIC; key data
  messages: [
    hex('0203005f 02 008a 0010 0000000000000001', aNonce, zeros(32), zeros(16), '0000'),
    hex(
      '01030075 02 010a 0000 0000000000000001',
      '40b618d5f48a148d6a0cb93a6736f858071091b6191c748888f45e3796cd52d8',
      zeros(32),
      'c3232a2391105b50aef57ba3b8f11ff4',
      '0016 30140100000fac040100000fac040100000fac020000',
    ),
    hex(
      '02030097 02 13ca 0010 0000000000000002',
      aNonce,
      zeros(32),
      'e23bc16dd397cfae0dffaa993a358db8',
      '0038 9d81a471944df10b15bb140c2216c501b772056d88e9e5057b46f2f12f9d35ed',
      '53e77a876ff82e00acfa8968dc9d4af0fe5b11f1124b35d8',
    ),
    hex('0103005f 02 030a 0000 0000000000000002', zeros(64), 'ff136c1d8e27ab24afec120b1d9cd55d', '0000'),
  ],
};
