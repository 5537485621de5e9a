// The inner loops. With InstructionSet::kPortable, each takes one job at a time, in plain C++ or in OpenSSL.
#pragma once

#include "job.h"

namespace ciphers {

InstructionSet BestInstructionSet();

// IEEE 802.3's CRC: the FCS of a frame, and the ICV of WEP and TKIP.
uint32_t Crc32(const uint8_t* bytes, size_t length, InstructionSet set);

// RC4 over the text and its CRC. WEP's nonce is its IV; TKIP's is the transmitter and the packet number.
void RunRc4(Job* jobs, size_t count, Direction direction, InstructionSet set);

constexpr size_t kRc4SeedLength = 16;
// TKIP's two phases of key mixing. `packet_number` has 6 bytes, the most significant first.
void MixTkipKey(const uint8_t* temporal_key, const uint8_t* transmitter, const uint8_t* packet_number,
                uint8_t seed[kRc4SeedLength]);

// Michael over the additional data, which is whole words, and the text. Only the tag is written.
constexpr size_t kMichaelLength = 8;
void RunMichael(Job* jobs, size_t count, Direction direction, InstructionSet set);

// CCM with a nonce of 13 bytes, or GCM with one of 12. False if OpenSSL refuses to work.
constexpr size_t kCcmNonceLength = 13;
constexpr size_t kGcmNonceLength = 12;
bool RunAesInOpenssl(Job* jobs, size_t count, Direction direction);

// The additional data of 802.11 is never shorter or longer, so with its length it always fills two blocks.
constexpr size_t kMinAadLength = 22;
constexpr size_t kMaxAadLength = 30;

#if defined(__x86_64__)
void RunCcmWithAesNi(Job* jobs, size_t count, Direction direction);
void RunCcmWithVaes(Job* jobs, size_t count, Direction direction);
#endif

}  // namespace ciphers
