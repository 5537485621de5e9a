// CCM's loops with AES-NI: eight blocks in flight, which covers the latency of a round.
#if defined(__x86_64__)

#include "ccm-x86.h"

namespace ciphers {
namespace {

using ccm::Lane;
using ccm::Load;
using ccm::Store;

// `key_of(index)` names the key of each block.
template <size_t N, typename KeyOf>
USES_AES_NI inline void Encrypt(__m128i (&blocks)[N], KeyOf key_of) {
  const size_t rounds = key_of(0)->rounds;
  for (size_t index = 0; index < N; index++) blocks[index] ^= Load(key_of(index)->round_keys[0]);
  for (size_t round = 1; round < rounds; round++)
    for (size_t index = 0; index < N; index++)
      blocks[index] = _mm_aesenc_si128(blocks[index], Load(key_of(index)->round_keys[round]));
  for (size_t index = 0; index < N; index++)
    blocks[index] = _mm_aesenclast_si128(blocks[index], Load(key_of(index)->round_keys[rounds]));
}

// The block of the text at `offset`, with zeros where the text has ended.
inline __m128i LoadPadded(const uint8_t* text, size_t length, size_t offset) {
  if (offset + kBlockLength <= length) return Load(text + offset);
  uint8_t block[kBlockLength] = {};
  if (offset < length) std::memcpy(block, text + offset, length - offset);
  return Load(block);
}

struct AesNiLoops {
  static constexpr size_t kLanes = 8;

  USES_AES_NI __m128i Crypt(const Job job) const {
    const __m128i first = ccm::NonceBlock(job, ccm::kLengthFlags, 0);
    __m128i tag_stream = first;
    // Counter 0 is for the tag, and counter n for the nth block of the text.
    for (size_t counter = 0; counter * kBlockLength < job.length + kBlockLength; counter += kLanes) {
      __m128i stream[kLanes];
      for (size_t index = 0; index < kLanes; index++)
        stream[index] = _mm_insert_epi16(first, ccm::BigEndian16(counter + index), 7);
      Encrypt(stream, [&job](size_t) { return job.key; });
      for (size_t index = 0; index < kLanes; index++) {
        if (counter + index == 0) tag_stream = stream[index];
        else Apply(job, (counter + index - 1) * kBlockLength, stream[index]);
      }
    }
    return tag_stream;
  }

  USES_AES_NI void Authenticate(Lane* lanes, size_t count) const {
    if (count <= 2) AuthenticateLanes<2>(lanes);
    else AuthenticateLanes<kLanes>(lanes);
  }

 private:
  static void Apply(const Job& job, size_t offset, __m128i stream) {
    if (offset + kBlockLength <= job.length) return Store(job.output + offset, Load(job.input + offset) ^ stream);
    uint8_t bytes[kBlockLength];
    Store(bytes, stream);
    for (size_t at = offset; at < job.length; at++) job.output[at] = job.input[at] ^ bytes[at - offset];
  }

  template <size_t N>
  USES_AES_NI static void AuthenticateLanes(Lane* lanes) {
    const auto key_of = [lanes](size_t lane) { return lanes[lane].key; };
    __m128i macs[N] = {};
    for (size_t block = 0; block < ccm::kHeadBlocks; block++) {
      for (size_t lane = 0; lane < N; lane++) macs[lane] ^= lanes[lane].head[block];
      Encrypt(macs, key_of);
    }
    size_t longest = 0;
    for (size_t lane = 0; lane < N; lane++) {
      lanes[lane].mac = macs[lane];
      longest = std::max(longest, lanes[lane].length);
    }
    for (size_t offset = 0; offset < longest; offset += kBlockLength) {
      for (size_t lane = 0; lane < N; lane++) macs[lane] ^= LoadPadded(lanes[lane].plaintext, lanes[lane].length, offset);
      Encrypt(macs, key_of);
      for (size_t lane = 0; lane < N; lane++)
        if (offset < lanes[lane].length) lanes[lane].mac = macs[lane];
    }
  }
};

}  // namespace

void RunCcmWithAesNi(Job* jobs, size_t count, Direction direction) { ccm::Run<AesNiLoops>(jobs, count, direction); }

}  // namespace ciphers

#endif
