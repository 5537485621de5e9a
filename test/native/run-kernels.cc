// Runs the portable kernels without Node, so that they can be tried on other processors. Each line of input
// is a kernel, a key, a nonce and a text, the last three in hex behind an x; each line of output is a result.
#include <cstdio>
#include <cstring>

// One translation unit compiles in a fraction of the time.
#include "../../native/ciphers/kernels/crc32.cc"
#include "../../native/ciphers/kernels/michael.cc"
#include "../../native/ciphers/kernels/rc4.cc"
#include "../../native/ciphers/kernels/tkip-mixing.cc"

using namespace ciphers;

constexpr size_t kMaxLength = 1024;
// More than any kernel has lanes: the first job runs alone, and the others interleaved.
constexpr size_t kCopies = 17;

static size_t ReadHex(uint8_t* bytes, size_t most) {
  size_t length = 0;
  char digits[2 * kMaxLength + 2];
  if (std::scanf("%2049s", digits) != 1) return 0;
  while (length < most && std::sscanf(digits + 1 + 2 * length, "%2hhx", bytes + length) == 1) length++;
  return length;
}

static void PrintHex(const uint8_t* bytes, size_t length) {
  for (size_t index = 0; index < length; index++) std::printf("%02x", bytes[index]);
  std::printf("\n");
}

// Seals copies of the text, prints the result, and opens them again. Any that disagrees gets a line too.
static void Seal(Key& key, const uint8_t* nonce, const uint8_t* text, size_t length) {
  static uint8_t frames[kCopies][kMaxLength + kMichaelLength + 1];
  const auto run = key.kernel == Kernel::kMichael ? RunMichael : RunRc4;
  const size_t sealed_length = length + (key.kernel == Kernel::kMichael ? kMichaelLength : 4);
  // Away from x86, any other set than the portable one only turns the lanes on.
  const InstructionSet set = InstructionSet::kAesNi;
  Job jobs[kCopies];
  for (size_t copy = 0; copy < kCopies; copy++) {
    uint8_t* unaligned = static_cast<uint8_t*>(std::memcpy(frames[copy] + 1, text, length));
    jobs[copy] = {&key, unaligned, unaligned, length, nonce, nullptr, 0, false};
  }
  run(jobs, kCopies, Direction::kSeal, set);
  PrintHex(jobs[0].output, sealed_length);
  for (const Job& job : jobs)
    if (std::memcmp(job.output, jobs[0].output, sealed_length) != 0) std::puts("a lane differs");
  run(jobs, kCopies, Direction::kOpen, set);
  for (const Job& job : jobs)
    if (!job.authentic || std::memcmp(job.output, text, length) != 0) std::puts("a lane does not open");
}

int main() {
  for (char name[16]; std::scanf("%15s", name) == 1;) {
    Key key;
    uint8_t nonce[16], text[kMaxLength], result[kRc4SeedLength];
    key.length = ReadHex(key.bytes, sizeof key.bytes);
    ReadHex(nonce, sizeof nonce);
    const size_t length = ReadHex(text, sizeof text);
    const auto is = [&name](const char* wanted) { return std::strcmp(name, wanted) == 0; };

    if (is("crc32")) {
      StoreLittle32(result, Crc32(text, length, InstructionSet::kPortable));
      PrintHex(result, sizeof(uint32_t));
    } else if (is("mixing")) {
      MixTkipKey(key.bytes, nonce, nonce + 6, result);
      PrintHex(result, sizeof result);
    } else {
      key.kernel = is("wep") ? Kernel::kWep : is("tkip") ? Kernel::kTkip : Kernel::kMichael;
      Seal(key, nonce, text, length);
    }
  }
}
