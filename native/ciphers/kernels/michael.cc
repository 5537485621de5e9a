// IEEE 802.11-2020, 12.5.2.3.3.
#include "kernels.h"
#include "lanes.h"

namespace ciphers {
namespace {

constexpr size_t kMichaelLanes = 4;
constexpr size_t kWordLength = 4;
constexpr uint8_t kEndMark = 0x5a;

uint32_t RotateLeft(uint32_t value, int bits) { return value << bits | value >> (32 - bits); }

struct Michael {
  uint32_t left;
  uint32_t right;

  void Absorb(uint32_t word) {
    left ^= word;
    Mix(RotateLeft(left, 17));
    Mix(RotateLeft(__builtin_bswap32(left), 16));  // Swaps the bytes within each half.
    Mix(RotateLeft(left, 3));
    Mix(RotateLeft(left, 30));
  }

  void Mix(uint32_t value) {
    right ^= value;
    left += right;
  }
};

Michael Begin(const Job& job) {
  Michael michael{LoadLittle32(job.key->bytes), LoadLittle32(job.key->bytes + kWordLength)};
  for (size_t at = 0; at < job.aad_length; at += kWordLength) michael.Absorb(LoadLittle32(job.aad + at));
  return michael;
}

// Takes the text from `at` on, and its padding: the end mark, and four to seven zeros.
void Finish(Michael michael, Job& job, size_t at, Direction direction) {
  for (; at + kWordLength <= job.length; at += kWordLength) michael.Absorb(LoadLittle32(job.input + at));
  uint8_t last[kWordLength] = {};
  *std::copy(job.input + at, job.input + job.length, last) = kEndMark;
  michael.Absorb(LoadLittle32(last));
  michael.Absorb(0);

  uint8_t tag[kMichaelLength];
  StoreLittle32(tag, michael.left);
  StoreLittle32(tag + kWordLength, michael.right);
  if (direction == Direction::kSeal) std::copy_n(tag, kMichaelLength, job.output + job.length);
  else job.authentic = SameTag(tag, job.input + job.length, kMichaelLength);
}

template <size_t N>
void RunLanes(Job* const* jobs, Direction direction) {
  Michael lanes[N];
  for (size_t lane = 0; lane < N; lane++) lanes[lane] = Begin(*jobs[lane]);
  size_t at = 0;
  for (; at + kWordLength <= jobs[0]->length; at += kWordLength) {
#pragma GCC unroll 4
    for (size_t lane = 0; lane < N; lane++) lanes[lane].Absorb(LoadLittle32(jobs[lane]->input + at));
  }
  for (size_t lane = 0; lane < N; lane++) Finish(lanes[lane], *jobs[lane], at, direction);
}

}  // namespace

void RunMichael(Job* jobs, size_t count, Direction direction, InstructionSet set) {
  InLanes<kMichaelLanes>(jobs, count, set, [=](Job* const* group, auto lanes) { RunLanes<lanes.value>(group, direction); });
}

}  // namespace ciphers
