// RC4 and Michael are serial within a frame: each step waits for the one before. Taking the same step in
// several frames, each in a "lane", gives the processor something to do meanwhile.
#pragma once

#include <algorithm>
#include <type_traits>

#include "job.h"

namespace ciphers {

// Calls `run(jobs, lanes)` for groups of kLanes jobs of similar length, the shortest first, and for the
// rest one by one. `lanes` is a std::integral_constant.
template <size_t kLanes, typename Run>
void InLanes(Job* jobs, size_t count, InstructionSet set, Run run) {
  Job* sorted[kMaxJobs];
  for (size_t index = 0; index < count; index++) sorted[index] = &jobs[index];
  std::sort(sorted, sorted + count, [](const Job* a, const Job* b) { return a->length < b->length; });

  const size_t alone = set == InstructionSet::kPortable ? count : count % kLanes;
  size_t next = 0;
  for (; next < alone; next++) run(sorted + next, std::integral_constant<size_t, 1>{});
  for (; next < count; next += kLanes) run(sorted + next, std::integral_constant<size_t, kLanes>{});
}

}  // namespace ciphers
