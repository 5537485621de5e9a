// CCM's loops with VAES and AVX-512: four blocks in a register, and four registers in flight.
#if defined(__x86_64__)

#include "ccm-x86.h"

#define USES_VAES __attribute__((target("aes,vaes,avx512f,avx512bw,avx512vl,bmi2")))

namespace ciphers {
namespace {

using ccm::Lane;
using ccm::Load;

constexpr size_t kBlocksPerVector = 4;
constexpr size_t kVectorLength = kBlocksPerVector * kBlockLength;
constexpr size_t kVectors = 4;

// `round_key(index, round)` gives the four round keys for each vector.
template <size_t N, typename RoundKey>
USES_VAES inline void Encrypt(__m512i (&vectors)[N], size_t rounds, const RoundKey& round_key) {
  for (size_t index = 0; index < N; index++) vectors[index] ^= round_key(index, 0);
  for (size_t round = 1; round < rounds; round++)
    for (size_t index = 0; index < N; index++) vectors[index] = _mm512_aesenc_epi128(vectors[index], round_key(index, round));
  for (size_t index = 0; index < N; index++)
    vectors[index] = _mm512_aesenclast_epi128(vectors[index], round_key(index, rounds));
}

USES_VAES inline __m512i Repeat(__m128i block) { return _mm512_maskz_broadcast_i32x4(UINT16_MAX, block); }

USES_VAES inline __m512i Join(const __m128i* blocks) {
  const __m512i low = _mm512_inserti32x4(Repeat(blocks[0]), blocks[1], 1);
  return _mm512_inserti32x4(_mm512_inserti32x4(low, blocks[2], 2), blocks[3], 3);
}

// A bit for each byte of a text from `offset` on, up to 64. Masked loads and stores touch no other byte.
USES_VAES inline uint64_t BytesLeft(size_t length, size_t offset) {
  return _bzhi_u64(UINT64_MAX, static_cast<unsigned>(std::min(length - std::min(length, offset), kVectorLength)));
}

struct OneKey {
  const Key* key;
  USES_VAES __m512i operator()(size_t, size_t round) const { return Repeat(Load(key->round_keys[round])); }
};

// The round keys of all lanes, laid out as the vectors want them.
struct LaneKeys {
  alignas(kVectorLength) __m128i blocks[kMaxAesRounds + 1][kVectors * kBlocksPerVector];
  const Key* keys[kVectors * kBlocksPerVector] = {};

  void Set(size_t lane, const Key* key) {
    if (keys[lane] == key) return;
    keys[lane] = key;
    for (size_t round = 0; round <= key->rounds; round++) blocks[round][lane] = Load(key->round_keys[round]);
  }

  USES_VAES __m512i operator()(size_t vector, size_t round) const {
    return _mm512_load_si512(&blocks[round][vector * kBlocksPerVector]);
  }
};

class VaesLoops {
 public:
  static constexpr size_t kLanes = kVectors * kBlocksPerVector;

  USES_VAES __m128i Crypt(const Job job) const {
    const __m128i first = ccm::NonceBlock(job, ccm::kLengthFlags, 0);
    size_t offset = 0;
    for (; offset + 2 * kVectorLength < job.length; offset += kVectors * kVectorLength) CryptVectors<kVectors>(job, first, offset);
    if (offset < job.length) CryptVectors<2>(job, first, offset);

    __m128i tag_stream = first ^ Load(job.key->round_keys[0]);
    for (size_t round = 1; round < job.key->rounds; round++)
      tag_stream = _mm_aesenc_si128(tag_stream, Load(job.key->round_keys[round]));
    return _mm_aesenclast_si128(tag_stream, Load(job.key->round_keys[job.key->rounds]));
  }

  USES_VAES void Authenticate(Lane* lanes, size_t count) {
    if (count <= kBlocksPerVector) AuthenticateLanes<1>(lanes);
    else AuthenticateLanes<kVectors>(lanes);
  }

 private:
  template <size_t N>
  USES_VAES static void CryptVectors(const Job& job, __m128i first, size_t offset) {
    // The counters are added up in the first word of each block, and then moved, big-endian, to its end.
    const __m512i to_end = Repeat(_mm_setr_epi8(-1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1, 1, 0));
    const __m512i steps = _mm512_setr_epi32(1, 0, 0, 0, 2, 0, 0, 0, 3, 0, 0, 0, 4, 0, 0, 0);
    __m512i stream[N];
    for (size_t index = 0; index < N; index++) {
      const int before = static_cast<int>(offset / kBlockLength + index * kBlocksPerVector);
      stream[index] = Repeat(first) | _mm512_shuffle_epi8(_mm512_add_epi32(steps, _mm512_set1_epi32(before)), to_end);
    }
    Encrypt(stream, job.key->rounds, OneKey{job.key});
    for (size_t index = 0; index < N; index++) {
      const size_t at = std::min(offset + index * kVectorLength, job.length);
      const uint64_t bytes = BytesLeft(job.length, at);
      _mm512_mask_storeu_epi8(job.output + at, bytes, _mm512_maskz_loadu_epi8(bytes, job.input + at) ^ stream[index]);
    }
  }

  template <size_t N>
  USES_VAES void AuthenticateLanes(Lane* lanes) {
    constexpr size_t kCount = N * kBlocksPerVector;
    size_t shortest = SIZE_MAX, longest = 0;
    for (size_t lane = 0; lane < kCount; lane++) {
      keys_.Set(lane, lanes[lane].key);
      shortest = std::min(shortest, lanes[lane].length);
      longest = std::max(longest, lanes[lane].length);
    }

    __m512i macs[N] = {};
    __m128i blocks[kCount];
    const size_t rounds = lanes[0].key->rounds;
    for (size_t block = 0; block < ccm::kHeadBlocks; block++) {
      for (size_t lane = 0; lane < kCount; lane++) blocks[lane] = lanes[lane].head[block];
      Absorb(macs, blocks, rounds);
    }
    size_t offset = 0;
    for (; offset + kBlockLength <= shortest; offset += kBlockLength) {
      for (size_t lane = 0; lane < kCount; lane++) blocks[lane] = Load(lanes[lane].plaintext + offset);
      Absorb(macs, blocks, rounds);
    }
    for (; offset < longest; offset += kBlockLength) AbsorbRagged(macs, lanes, offset, rounds);

    for (size_t index = 0; index < N; index++) _mm512_storeu_si512(&blocks[index * kBlocksPerVector], macs[index]);
    for (size_t lane = 0; lane < kCount; lane++) lanes[lane].mac = blocks[lane];
  }

  template <size_t N>
  USES_VAES __attribute__((always_inline)) void Absorb(__m512i (&macs)[N], const __m128i* blocks, size_t rounds) const {
    for (size_t index = 0; index < N; index++) macs[index] ^= Join(blocks + index * kBlocksPerVector);
    Encrypt(macs, rounds, keys_);
  }

  // Some texts end in this block, and the lanes of those that ended before keep the MAC that they have.
  template <size_t N>
  USES_VAES __attribute__((always_inline)) void AbsorbRagged(__m512i (&macs)[N], const Lane* lanes, size_t offset, size_t rounds) const {
    __m128i blocks[N * kBlocksPerVector];
    uint32_t running = 0;  // Two bits for each lane, as a mask of 64-bit words wants.
    for (size_t lane = 0; lane < N * kBlocksPerVector; lane++) {
      const size_t length = lanes[lane].length, at = std::min(offset, length);
      blocks[lane] = _mm_maskz_loadu_epi8(static_cast<uint16_t>(BytesLeft(length, at)), lanes[lane].plaintext + at);
      running |= (at < length ? 0b11u : 0) << 2 * lane;
    }
    __m512i next[N];
    for (size_t index = 0; index < N; index++) next[index] = macs[index];
    Absorb(next, blocks, rounds);
    for (size_t index = 0; index < N; index++)
      macs[index] = _mm512_mask_mov_epi64(macs[index], static_cast<uint8_t>(running >> 8 * index), next[index]);
  }

  LaneKeys keys_;
};

}  // namespace

void RunCcmWithVaes(Job* jobs, size_t count, Direction direction) { ccm::Run<VaesLoops>(jobs, count, direction); }

}  // namespace ciphers

#endif
