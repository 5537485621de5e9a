// The encryption of WEP and TKIP (IEEE 802.11-2020, 12.3.2.3), which differ only in their seed.
#include <functional>

#include "kernels.h"
#include "lanes.h"

namespace ciphers {
namespace {

constexpr size_t kRc4Lanes = 6;
constexpr size_t kStateSize = 256;
constexpr size_t kIvLength = 3;
constexpr size_t kIcvLength = 4;
constexpr size_t kAddressLength = 6;

void MakeSeed(const Job& job, uint8_t seed[kRc4SeedLength]) {
  const Key& key = *job.key;
  if (key.kernel == Kernel::kTkip) return MixTkipKey(key.bytes, job.nonce, job.nonce + kAddressLength, seed);
  // RC4 repeats its seed anyway, so WEP-40's eight bytes may be written twice.
  for (uint8_t* end = seed; end < seed + kRc4SeedLength;)
    end = std::copy_n(key.bytes, key.length, std::copy_n(job.nonce, kIvLength, end));
}

// N streams of RC4 that advance together, and so share their index i.
template <size_t N>
class Rc4Streams {
 public:
  explicit Rc4Streams(const uint8_t (&seeds)[N][kRc4SeedLength]) {
    for (auto& state : states_)
      for (size_t i = 0; i < kStateSize; i++) state[i] = static_cast<uint8_t>(i);
    uint8_t j[N] = {};
    for (size_t i = 0; i < kStateSize; i++) {
#pragma GCC unroll 6
      for (size_t lane = 0; lane < N; lane++) {
        uint8_t* state = states_[lane];
        j[lane] += state[i] + seeds[lane][i % kRc4SeedLength];
        std::swap(state[i], state[j[lane]]);
      }
    }
  }

  // Only the last call may ask for less than kStateSize bytes.
  void Generate(uint8_t (&streams)[N][kStateSize], size_t length) {
    uint8_t j[N];
    std::copy_n(j_, N, j);
    for (size_t offset = 0; offset < length; offset++) {
      const size_t i = (offset + 1) % kStateSize;
#pragma GCC unroll 6
      for (size_t lane = 0; lane < N; lane++) {
        uint8_t* state = states_[lane];
        const uint8_t at_i = state[i];
        j[lane] += at_i;
        const uint8_t at_j = state[j[lane]];
        state[i] = at_j;
        state[j[lane]] = at_i;
        streams[lane][offset] = static_cast<uint8_t>(state[(at_i + at_j) % kStateSize]);
      }
    }
    std::copy_n(j, N, j_);
  }

 private:
  uint8_t states_[N][kStateSize];
  uint8_t j_[N] = {};
};

// Applies the key stream for the bytes from `offset` on: to the text, and to the ICV that follows it.
void Apply(const Job& job, uint8_t icv[kIcvLength], size_t offset, uint8_t* stream) {
  const size_t end = offset + kStateSize;
  if (offset < job.length) {
    // By way of `stream`: the compiler does not vectorise a loop whose output may be its input.
    const uint8_t* input = job.input + offset;
    uint8_t* last = stream + (std::min(end, job.length) - offset);
    std::transform(stream, last, input, stream, std::bit_xor<uint8_t>());
    std::copy(stream, last, job.output + offset);
  }
  for (size_t at = std::max(offset, job.length); at < std::min(end, job.length + kIcvLength); at++)
    icv[at - job.length] ^= stream[at - offset];
}

template <size_t N>
void RunLanes(Job* const* jobs, Direction direction, InstructionSet set) {
  uint8_t seeds[N][kRc4SeedLength];
  uint8_t icvs[N][kIcvLength];
  for (size_t lane = 0; lane < N; lane++) {
    const Job& job = *jobs[lane];
    MakeSeed(job, seeds[lane]);
    const bool sealing = direction == Direction::kSeal;
    StoreLittle32(icvs[lane], sealing ? Crc32(job.input, job.length, set) : LoadLittle32(job.input + job.length));
  }

  Rc4Streams<N> rc4(seeds);
  uint8_t streams[N][kStateSize];
  const size_t longest = jobs[N - 1]->length + kIcvLength;
  for (size_t offset = 0; offset < longest; offset += kStateSize) {
    rc4.Generate(streams, std::min(kStateSize, longest - offset));
    for (size_t lane = 0; lane < N; lane++) Apply(*jobs[lane], icvs[lane], offset, streams[lane]);
  }

  for (size_t lane = 0; lane < N; lane++) {
    Job& job = *jobs[lane];
    if (direction == Direction::kSeal) std::copy_n(icvs[lane], kIcvLength, job.output + job.length);
    else job.authentic = LoadLittle32(icvs[lane]) == Crc32(job.output, job.length, set);
  }
}

}  // namespace

void RunRc4(Job* jobs, size_t count, Direction direction, InstructionSet set) {
  InLanes<kRc4Lanes>(jobs, count, set, [=](Job* const* group, auto lanes) { RunLanes<lanes.value>(group, direction, set); });
}

}  // namespace ciphers
