/** The frames that an authenticator sends (IEEE 802.11-2020, 12.7.6 and 12.7.7), and their WPA forms. */
import type { Random } from '../../common/random.js';
import { KEY_INDEX_SHIFT, KEY_IV_LENGTH, KeyInfo, buildEapolKey, type NewEapolKey } from './eapol-key.js';
import type { GroupKeys, KeyGeneration } from './group-keys.js';
import { buildGtkKde, buildIgtkKde, encryptKeyData, usesRc4 } from './key-data.js';
import type { Ptk } from './key-derivation.js';
import type { KeySuite } from './key-suite.js';
import { suiteOf, type RsnTerms } from './terms.js';

const EAPOL_VERSION = 2;

export class AuthenticatorMessages {
  /** That of the latest frame. A retransmission gets a new one too. */
  replayCounter = 0n;
  readonly suite: KeySuite;

  constructor(
    private readonly terms: RsnTerms,
    private readonly groupKeys: GroupKeys,
    private readonly random: Pick<Random, 'bytes'>,
  ) {
    this.suite = suiteOf(terms);
  }

  message1(nonce: Buffer): Buffer {
    return this.build({ info: KeyInfo.pairwise | KeyInfo.ack, keyLength: this.suite.tkLength, nonce });
  }

  message3(nonce: Buffer, ptk: Ptk, keys: KeyGeneration): Buffer {
    const { protocol, accessPointElements } = this.terms;
    const info = KeyInfo.pairwise | KeyInfo.ack | KeyInfo.install;
    const fields = { keyLength: this.suite.tkLength, nonce };
    if (protocol === 'WPA') return this.build({ ...fields, info, data: accessPointElements }, ptk);
    return this.build({ ...fields, ...this.withKdes(info, ptk, keys, accessPointElements) }, ptk);
  }

  groupMessage(ptk: Ptk, keys: KeyGeneration): Buffer {
    if (this.terms.protocol === 'RSN') return this.build(this.withKdes(KeyInfo.ack, ptk, keys), ptk);
    const { index, bytes, counter } = this.groupKeys.export(keys.group);
    const info = KeyInfo.ack | KeyInfo.secure | (index << KEY_INDEX_SHIFT);
    return this.build(
      { info, keyLength: bytes.length, groupCounter: counter, ...this.encrypt(bytes, ptk) },
      ptk,
    );
  }

  private withKdes(info: number, ptk: Ptk, keys: KeyGeneration, ...elements: Buffer[]): Fields {
    const group = this.groupKeys.export(keys.group);
    const management = this.terms.managementCipher && keys.management;
    const kdes = [
      buildGtkKde(group),
      ...(management ? [buildIgtkKde(this.groupKeys.export(management))] : []),
    ];
    return {
      info: info | KeyInfo.secure | KeyInfo.encryptedData,
      groupCounter: group.counter,
      ...this.encrypt(Buffer.concat([...elements, ...kdes]), ptk),
    };
  }

  private encrypt(data: Buffer, { kek }: Ptk): Pick<Fields, 'iv' | 'data'> {
    const iv = usesRc4(this.suite) ? this.random.bytes(KEY_IV_LENGTH) : Buffer.alloc(KEY_IV_LENGTH);
    return { iv, data: encryptKeyData(data, this.suite, kek, iv) };
  }

  private build(fields: Fields, ptk?: Ptk): Buffer {
    const header = {
      protocol: this.terms.protocol,
      eapolVersion: EAPOL_VERSION,
      replayCounter: ++this.replayCounter,
    };
    return buildEapolKey({ ...header, ...fields }, this.suite, ptk?.kck);
  }
}

type Fields = Omit<NewEapolKey, 'protocol' | 'eapolVersion' | 'replayCounter'>;
