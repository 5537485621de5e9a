/** The keywords that choose a network. */
import { BROADCAST_ADDRESS, ZERO_ADDRESS } from '../../ieee80211/address.js';
import { MAX_SSID_LENGTH, unescapeSsid } from '../../ieee80211/ssid.js';
import { MODES, type Mode } from '../../model/settings.js';
import { resolveAddress } from '../addresses.js';
import { bytesOf, type ByteText } from '../output.js';
import { scanHex, scanInteger } from '../text/numbers.js';
import { amend } from './amend.js';
import { Refusal, type Apply } from './words.js';

const NAMED_MODES = MODES.filter((mode) => mode !== 'mesh');
const SIGNIFICANT_MODE_LETTERS = 3;

export const setEssid: Apply = async (words, target) => {
  if (words.accept('off', 'any'))
    return target.device.set('essid', { enabled: false, ssid: Buffer.alloc(0) });
  if (words.accept('on')) return amend(target, 'essid', { enabled: true, index: undefined });
  words.accept('-', '--');
  const ssid = checkLength(unescapeSsid(bytesOf(words.take())));
  const index = words.acceptIndex();
  await target.device.set('essid', { enabled: true, ssid, ...(index === null ? {} : { index }) });
};

export const setNickname: Apply = async (words, target) => {
  const nickname = checkLength(bytesOf(words.take()));
  await target.device.set('nickname', nickname);
};

function checkLength(name: Buffer): Buffer {
  if (name.length <= MAX_SSID_LENGTH) return name;
  throw new Refusal('too-big', `argument too big (max ${MAX_SSID_LENGTH})`);
}

export const setMode: Apply = async (words, target) => {
  const mode = words.takeAs(readMode);
  await target.device.set('mode', mode);
};

function readMode(word: ByteText): Mode | undefined {
  const number = scanInteger(word);
  if (number !== null) return NAMED_MODES[number];
  return NAMED_MODES.find((mode) => word.toLowerCase().startsWith(mode.slice(0, SIGNIFICANT_MODE_LETTERS)));
}

export const setNetworkId: Apply = async (words, target) => {
  if (words.accept('off', 'any')) return target.device.set('networkId', { enabled: false, value: 0 });
  if (words.accept('on')) return amend(target, 'networkId', { enabled: true });
  const value = words.takeAs(scanHex);
  await target.device.set('networkId', { enabled: true, value });
};

export const setAccessPoint: Apply = async (words, target) => {
  if (words.accept('auto', 'any')) return target.device.set('accessPoint', BROADCAST_ADDRESS);
  if (words.accept('off')) return target.device.set('accessPoint', ZERO_ADDRESS);
  const word = words.take();
  const address = await resolveAddress(target, word);
  if (address === null) throw Refusal.invalid(word);
  await target.device.set('accessPoint', address);
};
