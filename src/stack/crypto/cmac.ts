import { createCipheriv } from 'node:crypto';

const AES_BLOCK_LENGTH = 16;
const CMAC_POLYNOMIAL = 0x87;
const CMAC_PADDING = 0x80;

/** AES-CMAC (RFC 4493), with a key of 16 or 32 bytes. */
export function aesCmac(key: Buffer, message: Buffer): Buffer {
  const zeros = Buffer.alloc(AES_BLOCK_LENGTH);
  const lastCbcBlock = (blocks: Buffer): Buffer =>
    createCipheriv(`aes-${key.length * 8}-cbc`, key, zeros)
      .update(blocks)
      .subarray(-AES_BLOCK_LENGTH);
  const double = (block: Buffer): Buffer => {
    const carry = (index: number): number =>
      index + 1 < block.length ? block[index + 1]! >> 7 : (block[0]! >> 7) * CMAC_POLYNOMIAL;
    return Buffer.from(block.map((byte, index) => (byte << 1) ^ carry(index)));
  };

  const blocks = Buffer.alloc(Math.max(1, Math.ceil(message.length / AES_BLOCK_LENGTH)) * AES_BLOCK_LENGTH);
  message.copy(blocks);
  let subkey = double(lastCbcBlock(zeros));
  if (message.length < blocks.length) {
    blocks[message.length] = CMAC_PADDING;
    subkey = double(subkey);
  }
  const last = blocks.subarray(-AES_BLOCK_LENGTH);
  last.set(last.map((byte, index) => byte ^ subkey[index]!));
  return lastCbcBlock(blocks);
}
