// CCM (RFC 3610) on x86, for the two files that supply its loops. Its counter mode is parallel within a
// frame. Its CBC-MAC is not, and leaves the AES units idle most of the time, so the MACs of several frames
// are computed side by side, each in a "lane".
#pragma once

#include <immintrin.h>

#include <algorithm>
#include <cstring>

#include "kernels.h"

#define USES_AES_NI __attribute__((target("aes,sse4.1")))

namespace ciphers::ccm {

inline __m128i Load(const uint8_t* bytes) { return _mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes)); }
inline void Store(uint8_t* bytes, __m128i block) { _mm_storeu_si128(reinterpret_cast<__m128i*>(bytes), block); }

// FIPS 197, 5.2.
USES_AES_NI inline void ExpandKey(Key& key) {
  const size_t key_words = key.length / sizeof(uint32_t);
  key.rounds = key_words + 6;
  uint32_t words[sizeof key.round_keys / sizeof(uint32_t)] = {};
  std::memcpy(words, key.bytes, key.length);
  uint32_t round_constant = 1;
  for (size_t index = key_words; index < 4 * (key.rounds + 1); index++) {
    uint32_t word = words[index - 1];
    // Its first word is the argument after the S-box, and its second is that, rotated.
    const __m128i substituted = _mm_aeskeygenassist_si128(_mm_set1_epi32(static_cast<int>(word)), 0);
    if (index % key_words == 0) {
      word = _mm_extract_epi32(substituted, 1) ^ round_constant;
      round_constant = round_constant << 1 ^ (round_constant >> 7) * 0x11b;
    } else if (index % key_words == 4) {
      word = _mm_extract_epi32(substituted, 0);
    }
    words[index] = words[index - key_words] ^ word;
  }
  std::memcpy(key.round_keys, words, sizeof words);
}

// The first byte of a block says that two bytes count the length, and whether there is additional data.
constexpr uint8_t kLengthFlags = 0x01;
constexpr uint8_t kAadFlag = 0x40;
constexpr size_t kHeadBlocks = 3;

inline int BigEndian16(size_t value) { return __builtin_bswap16(static_cast<uint16_t>(value)); }

// The flags, the nonce, and a number: the shape of both a counter block and the first block of the MAC.
USES_AES_NI inline __m128i NonceBlock(const Job& job, int flags, size_t number) {
  return _mm_insert_epi16(_mm_insert_epi8(_mm_slli_si128(Load(job.nonce), 1), flags, 0), BigEndian16(number), 7);
}

// What the MAC of one frame covers.
struct Lane {
  __m128i head[kHeadBlocks];  // The nonce block, then the additional data behind its length.
  const uint8_t* plaintext;
  size_t length;
  const Key* key;
  __m128i mac;
};

USES_AES_NI inline void FillLane(Lane& lane, const Job& job, Direction direction) {
  const int tag_flags = static_cast<int>(job.key->tag_length - 2) / 2 << 3;
  lane.head[0] = NonceBlock(job, kAadFlag | tag_flags | kLengthFlags, job.length);
  lane.head[1] = _mm_insert_epi16(_mm_slli_si128(Load(job.aad), 2), BigEndian16(job.aad_length), 0);
  const __m128i offsets = _mm_setr_epi8(14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29);
  lane.head[2] = Load(job.aad + 14) & _mm_cmplt_epi8(offsets, _mm_set1_epi8(static_cast<char>(job.aad_length)));
  lane.plaintext = direction == Direction::kSeal ? job.input : job.output;
  lane.length = job.length;
  lane.key = job.key;
}

// `Loops` has kLanes; Crypt(job), which applies the key stream to the text and returns the block of it that
// hides the tag; and Authenticate(lanes, count), which sets each lane's `mac`.
template <typename Loops>
USES_AES_NI void Run(Job* jobs, size_t count, Direction direction) {
  Loops loops;
  Lane lanes[Loops::kLanes];
  __m128i tag_streams[Loops::kLanes];
  for (Job* group = jobs; group < jobs + count; group += Loops::kLanes) {
    const size_t size = std::min<size_t>(Loops::kLanes, jobs + count - group);
    for (size_t index = 0; index < size; index++) {
      if (group[index].key->rounds == 0) ExpandKey(*group[index].key);
      if (direction == Direction::kOpen) tag_streams[index] = loops.Crypt(group[index]);
      FillLane(lanes[index], group[index], direction);
    }
    // Spare lanes repeat the last, which costs less than telling them apart.
    std::fill(lanes + size, lanes + Loops::kLanes, lanes[size - 1]);
    loops.Authenticate(lanes, size);

    for (size_t index = 0; index < size; index++) {
      Job& job = group[index];
      uint8_t tag[kBlockLength];
      Store(tag, lanes[index].mac ^ (direction == Direction::kSeal ? loops.Crypt(job) : tag_streams[index]));
      if (direction == Direction::kSeal) std::memcpy(job.output + job.length, tag, job.key->tag_length);
      else job.authentic = SameTag(tag, job.input + job.length, job.key->tag_length);
    }
  }
}

}  // namespace ciphers::ccm
