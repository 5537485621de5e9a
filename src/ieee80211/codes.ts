/** Why a request was refused (IEEE 802.11-2020, table 9-50). */
export const StatusCode = {
  success: 0,
  unspecified: 1,
  capabilitiesMismatch: 10,
  deniedOtherReason: 12,
  unsupportedAlgorithm: 13,
  sequenceError: 14,
  challengeFailure: 15,
  sequenceTimeout: 16,
  noMoreStations: 17,
  basicRatesMismatch: 18,
  spectrumManagementRequired: 22,
  htRequired: 27,
  refusedTemporarily: 30,
  protectionPolicyViolation: 31,
  poorChannelConditions: 34,
  requestDeclined: 37,
  invalidElement: 40,
  invalidGroupCipher: 41,
  invalidPairwiseCipher: 42,
  invalidAkm: 43,
  cipherOutOfPolicy: 46,
  invalidPmkid: 53,
  invalidRsnElement: 72,
  antiCloggingTokenRequired: 76,
  unsupportedGroup: 77,
  vhtRequired: 104,
  unknownPasswordIdentifier: 123,
  saeHashToElement: 126,
} as const;

/** Why a link was ended (table 9-49). */
export const ReasonCode = {
  unspecified: 1,
  invalidAuthentication: 2,
  leaving: 3,
  inactivity: 4,
  noMoreStations: 5,
  notAuthenticated: 6,
  notAssociated: 7,
  leavingBss: 8,
  associationWithoutAuthentication: 9,
  invalidElement: 13,
  michaelFailure: 14,
  fourWayTimeout: 15,
  groupKeyTimeout: 16,
  elementMismatch: 17,
  invalidGroupCipher: 18,
  invalidPairwiseCipher: 19,
  invalidAkm: 20,
  ieee8021xFailed: 23,
  cipherOutOfPolicy: 24,
  missingAcks: 34,
  endOfBlockAck: 37,
  timeout: 39,
} as const;

const STATUS_TEXT: Record<keyof typeof StatusCode, string> = {
  success: 'success',
  unspecified: 'no reason given',
  capabilitiesMismatch: 'the capabilities do not match',
  deniedOtherReason: 'denied by its own policy',
  unsupportedAlgorithm: 'it does not offer that kind of authentication',
  sequenceError: 'authentication frames came out of order',
  challengeFailure: 'the challenge was answered wrongly',
  sequenceTimeout: 'authentication took too long',
  noMoreStations: 'it has no room for another station',
  basicRatesMismatch: 'it needs rates that the card lacks',
  spectrumManagementRequired: 'it needs spectrum management (802.11h)',
  htRequired: 'it needs 802.11n',
  refusedTemporarily: 'it asks to try again later',
  protectionPolicyViolation: 'it needs protected management frames',
  poorChannelConditions: 'the signal is too poor',
  requestDeclined: 'the request was declined',
  invalidElement: 'an element is invalid',
  invalidGroupCipher: 'the group cipher is not the one in use',
  invalidPairwiseCipher: 'it does not offer that cipher',
  invalidAkm: 'it does not offer that key management',
  cipherOutOfPolicy: 'its policy forbids the cipher',
  invalidPmkid: 'it does not know the cached key',
  invalidRsnElement: 'the RSN element is invalid',
  antiCloggingTokenRequired: 'it asks for an anti-clogging token',
  unsupportedGroup: 'it does not offer that SAE group',
  vhtRequired: 'it needs 802.11ac',
  unknownPasswordIdentifier: 'it does not know the password identifier',
  saeHashToElement: 'it uses SAE hash-to-element',
};

const REASON_TEXT: Record<keyof typeof ReasonCode, string> = {
  unspecified: 'no reason given',
  invalidAuthentication: 'the authentication is no longer valid',
  leaving: 'the sender is leaving',
  inactivity: 'the link was idle',
  noMoreStations: 'there is no room for the station',
  notAuthenticated: 'the station is not authenticated',
  notAssociated: 'the station is not associated',
  leavingBss: 'the sender is leaving the network',
  associationWithoutAuthentication: 'association came before authentication',
  invalidElement: 'an element is invalid',
  michaelFailure: 'a Michael check failed',
  fourWayTimeout: 'the 4-way handshake timed out',
  groupKeyTimeout: 'the group key handshake timed out',
  elementMismatch: 'the handshake names other security than was advertised',
  invalidGroupCipher: 'the group cipher is invalid',
  invalidPairwiseCipher: 'the pairwise cipher is invalid',
  invalidAkm: 'the key management is invalid',
  ieee8021xFailed: '802.1X authentication failed',
  cipherOutOfPolicy: 'policy forbids the cipher',
  missingAcks: 'too many frames went unacknowledged',
  endOfBlockAck: 'the block-ack agreement is no longer wanted',
  timeout: 'a timeout',
};

/** For example `it has no room for another station (status 17)`, where "it" is the access point. */
export function statusText(code: number): string {
  return describe('status', code, StatusCode, STATUS_TEXT);
}

/** For example `the link was idle (reason 4)`. */
export function reasonText(code: number): string {
  return describe('reason', code, ReasonCode, REASON_TEXT);
}

function describe<Name extends string>(
  kind: string,
  code: number,
  codes: Record<Name, number>,
  texts: Record<Name, string>,
): string {
  const name = (Object.keys(codes) as Name[]).find((candidate) => codes[candidate] === code);
  return name === undefined ? `${kind} ${code}` : `${texts[name]} (${kind} ${code})`;
}
