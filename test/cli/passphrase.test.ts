import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { readPassphraseFile } from '../../src/cli/passphrase.js';
import { scratchFolder } from '../support/programs.js';

function read(content) {
  const file = path.join(scratchFolder(), 'passphrase');
  writeFileSync(file, content);
  return readPassphraseFile(file);
}

const WORDS = 'größer horse';
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each([
  ['a last newline', `${WORDS}\n`],
  ['no last newline', WORDS],
  ['CRLF', `${WORDS}\r\n`],
  ['CR alone', `${WORDS}\r`],
  ['empty lines around it', `\n${WORDS}\n \n\n`],
  ['a byte-order mark', `\uFEFF${WORDS}\r\n`],
  ['UTF-16', utf16(`\uFEFF${WORDS}\r\n`)],
  ['big-endian UTF-16', utf16(`\uFEFF${WORDS}\r\n`).swap16()],
  ['UTF-16 without a mark', utf16(WORDS)],
])('a file with %s gives the passphrase', async (_, content) => {
  expect(await read(content)).toEqual(Buffer.from(WORDS));
});

test('spaces, quotes and bytes that are not UTF-8 belong to the passphrase', async () => {
  const passphrase = Buffer.from(' "gr\xf6\xdfer" ', 'latin1');
  expect(await read(Buffer.concat([passphrase, Buffer.from('\n')]))).toEqual(passphrase);
});

test.each([
  ['', 'it is empty'],
  ['\uFEFF\r\n', 'it is empty'],
  ['home\nsecret horse\n', 'it has 2 lines'],
  ['\x89PNG\0\0secret', 'it is not text'],
])('%j is refused, and not repeated', async (content, words) => {
  const error = await read(content).catch((failure) => failure);
  expect(error).toMatchObject({ code: 'invalid-passphrase', message: expect.stringContaining(words) });
  expect(error.message).not.toContain('secret');
});

test.each([
  ['/dev/zero', 'longer than 4096 bytes'],
  ['/no/such/file', 'no such file'],
  ['/', 'directory'],
])('%s is refused with the cause', async (file, words) => {
  await expect(readPassphraseFile(file)).rejects.toThrow(words);
});
