// IEEE 802.11-2020, 12.5.2.5.
#include <array>

#include "kernels.h"

namespace ciphers {
namespace {

constexpr uint8_t TimesTwo(uint8_t value) { return static_cast<uint8_t>(value << 1 ^ (value & 0x80 ? 0x1b : 0)); }
constexpr uint8_t TimesThree(uint8_t value) { return TimesTwo(value) ^ value; }

// The S-box of AES (FIPS 197, 5.1.1) is an affine map of a byte's inverse in GF(2^8).
constexpr uint8_t AffineMap(uint8_t inverse) {
  const unsigned spread = inverse ^ inverse << 1 ^ inverse << 2 ^ inverse << 3 ^ inverse << 4;
  return static_cast<uint8_t>(spread ^ spread >> 8 ^ 0x63);
}

// TKIP's table holds twice and three times each entry of that S-box.
constexpr auto kTable = [] {
  constexpr size_t kOrder = 255;
  std::array<uint8_t, kOrder + 1> powers_of_three{1};
  for (size_t power = 1; power <= kOrder; power++) powers_of_three[power] = TimesThree(powers_of_three[power - 1]);
  std::array<uint8_t, 256> inverses{};
  for (size_t power = 0; power < kOrder; power++) inverses[powers_of_three[power]] = powers_of_three[kOrder - power];

  std::array<uint16_t, 256> table{};
  for (size_t byte = 0; byte < table.size(); byte++) {
    const uint8_t entry = AffineMap(inverses[byte]);
    table[byte] = static_cast<uint16_t>(TimesTwo(entry) << 8 | TimesThree(entry));
  }
  return table;
}();

uint16_t RotateRight(uint16_t value, int bits) { return static_cast<uint16_t>(value >> bits | value << (16 - bits)); }
uint16_t Substitute(uint16_t value) { return kTable[value & 0xff] ^ RotateRight(kTable[value >> 8], 8); }
uint16_t LoadBig16(const uint8_t* bytes) { return static_cast<uint16_t>(bytes[0] << 8 | bytes[1]); }

constexpr size_t kPhase1Rounds = 8;
constexpr size_t kWords = 6;

}  // namespace

void MixTkipKey(const uint8_t* temporal_key, const uint8_t* transmitter, const uint8_t* packet_number,
                uint8_t seed[kRc4SeedLength]) {
  const auto key = [temporal_key](size_t word) { return LoadLittle16(temporal_key + 2 * word); };

  // Phase 1 takes the transmitter and the high 32 bits of the number.
  uint16_t mixed[kWords] = {LoadBig16(packet_number + 2), LoadBig16(packet_number), LoadLittle16(transmitter),
                            LoadLittle16(transmitter + 2), LoadLittle16(transmitter + 4)};
  for (size_t round = 0; round < kPhase1Rounds; round++) {
    const size_t odd = round & 1;
    mixed[0] += Substitute(mixed[4] ^ key(odd));
    mixed[1] += Substitute(mixed[0] ^ key(odd + 2));
    mixed[2] += Substitute(mixed[1] ^ key(odd + 4));
    mixed[3] += Substitute(mixed[2] ^ key(odd + 6));
    mixed[4] += Substitute(mixed[3] ^ key(odd)) + round;
  }

  // Phase 2 takes the low 16.
  mixed[5] = mixed[4] + LoadBig16(packet_number + 4);
  for (size_t word = 0; word < kWords; word++) mixed[word] += Substitute(mixed[(word + 5) % kWords] ^ key(word));
  mixed[0] += RotateRight(mixed[5] ^ key(6), 1);
  mixed[1] += RotateRight(mixed[0] ^ key(7), 1);
  for (size_t word = 2; word < kWords; word++) mixed[word] += RotateRight(mixed[word - 1], 1);

  seed[0] = packet_number[4];
  seed[1] = (packet_number[4] | 0x20) & 0x7f;
  seed[2] = packet_number[5];
  seed[3] = static_cast<uint8_t>((mixed[5] ^ key(0)) >> 1);
  for (size_t word = 0; word < kWords; word++) {
    seed[4 + 2 * word] = static_cast<uint8_t>(mixed[word]);
    seed[5 + 2 * word] = static_cast<uint8_t>(mixed[word] >> 8);
  }
}

}  // namespace ciphers
