import { expect, test } from 'vitest';
import { addressBytes, isGroupAddress, parseAddress, readAddress } from '../../src/ieee80211/address.js';
import { hex } from '../support/bytes.js';

test('an address goes to bytes and back', () => {
  expect(readAddress(hex('ffff 0200a0b0c0ff 00'), 2)).toBe('02:00:a0:b0:c0:ff');
  expect(addressBytes('02:00:a0:b0:c0:ff')).toEqual(hex('0200a0b0c0ff'));
});

test.each([
  '02:00:A0:b0:C0:ff',
  '02-00-A0-B0-C0-FF',
  '0200.a0b0.c0ff',
  '0200A0B0C0FF',
  ' 02:00:a0:b0:c0:ff\r',
])('%j is read as people write it', (text) => expect(parseAddress(text)).toBe('02:00:a0:b0:c0:ff'));

test.each([
  '',
  '02:00:a0:b0:c0',
  '02:00:a0:b0:c0:fg',
  '02:00-a0:b0:c0:ff',
  '2:0:a0:b0:c0:ff',
  '020:0a0:b0c:0ff',
])('%j is no address', (text) => expect(parseAddress(text)).toBeNull());

test('the lowest bit of the first byte marks a group', () => {
  expect(['01:80:c2:00:00:03', 'ff:ff:ff:ff:ff:ff', '02:00:00:00:00:01'].map(isGroupAddress)).toEqual([
    true,
    true,
    false,
  ]);
});
