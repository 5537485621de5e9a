// What every kernel works on. Nothing in this folder knows of Node, so it can be tested on any processor.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

struct evp_cipher_ctx_st;

namespace ciphers {

// The numbers of both enums are shared with src/native/ciphers.ts.
enum class Kernel { kCcm, kGcm, kWep, kTkip, kMichael };
enum class InstructionSet { kPortable, kAesNi, kVaes };
enum class Direction { kOpen, kSeal };

constexpr size_t kMaxJobs = 128;
constexpr size_t kBlockLength = 16;
constexpr size_t kMaxKeyLength = 32;
constexpr size_t kMaxAesRounds = 14;

struct Key {
  Kernel kernel = Kernel::kCcm;
  uint8_t bytes[kMaxKeyLength] = {};
  size_t length = 0;
  size_t tag_length = 0;

  // Each form of an AES key is made when a kernel first needs it.
  size_t rounds = 0;
  alignas(kBlockLength) uint8_t round_keys[kMaxAesRounds + 1][kBlockLength] = {};
  std::shared_ptr<evp_cipher_ctx_st> openssl[2];  // By Direction.
};

// Sealing writes `length` bytes and then a tag to `output`. Opening reads the tag from behind the input.
// The jobs of one call have keys of one kernel, length and tag length, and are at most kMaxJobs.
struct Job {
  Key* key;
  const uint8_t* input;
  uint8_t* output;
  size_t length;
  const uint8_t* nonce;  // 16 bytes can be read; each kernel knows how many count.
  const uint8_t* aad;    // 32 bytes can be read.
  size_t aad_length;
  bool authentic;
};

inline uint16_t LoadLittle16(const uint8_t* bytes) { return static_cast<uint16_t>(bytes[0] | bytes[1] << 8); }

inline uint32_t LoadLittle32(const uint8_t* bytes) {
  return uint32_t{bytes[0]} | uint32_t{bytes[1]} << 8 | uint32_t{bytes[2]} << 16 | uint32_t{bytes[3]} << 24;
}

inline void StoreLittle32(uint8_t* bytes, uint32_t value) {
  for (size_t index = 0; index < sizeof value; index++) bytes[index] = static_cast<uint8_t>(value >> 8 * index);
}

// Takes the same time wherever the two differ.
inline bool SameTag(const uint8_t* a, const uint8_t* b, size_t length) {
  uint8_t difference = 0;
  for (size_t index = 0; index < length; index++) difference |= a[index] ^ b[index];
  return difference == 0;
}

}  // namespace ciphers
