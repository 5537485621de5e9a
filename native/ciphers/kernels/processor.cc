#include "kernels.h"

#if defined(__x86_64__)
#include <cpuid.h>
#endif

namespace ciphers {

InstructionSet BestInstructionSet() {
#if defined(__x86_64__)
  __builtin_cpu_init();
  if (!__builtin_cpu_supports("aes") || !__builtin_cpu_supports("pclmul") || !__builtin_cpu_supports("sse4.1"))
    return InstructionSet::kPortable;
  // The builtin also asks whether the kernel saves the wide registers, but not every compiler's knows VAES.
  constexpr unsigned kExtendedFeatures = 7;
  unsigned eax, ebx, ecx, edx;
  const bool vaes = __get_cpuid_count(kExtendedFeatures, 0, &eax, &ebx, &ecx, &edx) && (ecx & bit_VAES);
  const bool avx512 = __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl");
  return vaes && avx512 && __builtin_cpu_supports("bmi2") ? InstructionSet::kVaes : InstructionSet::kAesNi;
#else
  return InstructionSet::kPortable;
#endif
}

}  // namespace ciphers
