#include <array>

#include "kernels.h"

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace ciphers {
namespace {

// Polynomials are written with their highest power in the lowest bit, the order in which bits are sent.
constexpr uint32_t kPolynomial = 0xedb88320;

constexpr uint32_t TimesPowerOfX(uint32_t value, size_t power) {
  for (; power > 0; power--) value = value >> 1 ^ (value & 1 ? kPolynomial : 0);
  return value;
}

// Table n gives what a byte adds to the remainder when n more bytes follow it.
constexpr size_t kSlices = 8;
constexpr auto kTables = [] {
  std::array<std::array<uint32_t, 256>, kSlices> tables{};
  for (uint32_t byte = 0; byte < 256; byte++)
    for (size_t slice = 0; slice < kSlices; slice++)
      tables[slice][byte] = TimesPowerOfX(slice == 0 ? byte : tables[slice - 1][byte], 8);
  return tables;
}();

uint32_t UpdateByTable(uint32_t remainder, const uint8_t* bytes, size_t length) {
  for (; length >= kSlices; bytes += kSlices, length -= kSlices) {
    const uint64_t word = (LoadLittle32(bytes) ^ remainder) | uint64_t{LoadLittle32(bytes + 4)} << 32;
    remainder = 0;
    for (size_t index = 0; index < kSlices; index++) remainder ^= kTables[kSlices - 1 - index][word >> 8 * index & 0xff];
  }
  for (; length > 0; bytes++, length--) remainder = remainder >> 8 ^ kTables[0][(remainder ^ *bytes) & 0xff];
  return remainder;
}

#if defined(__x86_64__)

// Gopal and others, "Fast CRC Computation for Generic Polynomials Using PCLMULQDQ Instruction": a block
// can be replaced by its product with a constant, added to a block further on.
constexpr size_t kStreams = 4;
constexpr size_t kStride = kStreams * kBlockLength;

constexpr long long FoldingFactor(size_t bits) {
  constexpr uint32_t kOne = 0x80000000;
  return static_cast<long long>(TimesPowerOfX(kOne, bits)) << 1;
}

template <size_t kDistance>
__attribute__((target("pclmul"))) __m128i Fold(__m128i block, __m128i onto) {
  constexpr long long kLow = FoldingFactor(8 * kDistance + 32), kHigh = FoldingFactor(8 * kDistance - 32);
  const __m128i factors = _mm_set_epi64x(kHigh, kLow);
  return _mm_clmulepi64_si128(block, factors, 0x00) ^ _mm_clmulepi64_si128(block, factors, 0x11) ^ onto;
}

// `length` is at least kStride.
__attribute__((target("pclmul"))) uint32_t UpdateByFolding(uint32_t remainder, const uint8_t* bytes, size_t length) {
  const uint8_t* const end = bytes + length;
  const auto next = [&bytes] {
    bytes += kBlockLength;
    return _mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes - kBlockLength));
  };
  const auto has = [&](size_t wanted) { return static_cast<size_t>(end - bytes) >= wanted; };

  __m128i streams[kStreams];
  for (__m128i& stream : streams) stream = next();
  streams[0] ^= _mm_cvtsi32_si128(static_cast<int>(remainder));
  while (has(kStride))
    for (__m128i& stream : streams) stream = Fold<kStride>(stream, next());

  __m128i block = streams[0];
  for (size_t index = 1; index < kStreams; index++) block = Fold<kBlockLength>(block, streams[index]);
  while (has(kBlockLength)) block = Fold<kBlockLength>(block, next());
  remainder = UpdateByTable(0, reinterpret_cast<const uint8_t*>(&block), kBlockLength);
  return UpdateByTable(remainder, bytes, end - bytes);
}

#endif

}  // namespace

uint32_t Crc32(const uint8_t* bytes, size_t length, [[maybe_unused]] InstructionSet set) {
#if defined(__x86_64__)
  if (set != InstructionSet::kPortable && length >= kStride) return ~UpdateByFolding(UINT32_MAX, bytes, length);
#endif
  return ~UpdateByTable(UINT32_MAX, bytes, length);
}

}  // namespace ciphers
