// A batch as src/native/ciphers.ts writes it, and the checks that turn its numbers into pointers.
#pragma once

#include <cstring>

#include "key-store.h"

namespace ciphers {

// Read as unsigned, a negative number is merely too large.
struct JobRecord {
  uint32_t key;
  uint32_t source;
  uint32_t source_start;
  uint32_t length;
  uint32_t target;
  uint32_t target_start;
  uint32_t aad_length;
  uint32_t authentic;
  uint8_t nonce[16];
  uint8_t aad[32];
};
static_assert(sizeof(JobRecord) == 80);

struct Span {
  uint8_t* bytes;
  size_t length;

  // Null unless the whole range lies inside.
  uint8_t* Range(size_t start, size_t count) const {
    return start <= length && count <= length - start ? bytes + start : nullptr;
  }
};

// CCM's length field has two bytes.
constexpr size_t kMaxTextLength = UINT16_MAX;

inline bool IsValidAadLength(Kernel kernel, size_t length) {
  if (kernel == Kernel::kCcm || kernel == Kernel::kGcm) return length >= kMinAadLength && length <= kMaxAadLength;
  return kernel == Kernel::kMichael ? length <= sizeof(JobRecord::aad) && length % 4 == 0 : length == 0;
}

inline bool OverlapInPart(const uint8_t* a, const uint8_t* b, size_t length) {
  const uintptr_t first = reinterpret_cast<uintptr_t>(a), second = reinterpret_cast<uintptr_t>(b);
  return first != second && std::max(first, second) - std::min(first, second) < length;
}

// Fills in `job`, or returns what is wrong with the record.
inline const char* ReadJob(const JobRecord& record, const KeyStore& keys, const std::vector<Span>& buffers,
                           Direction direction, Job& job) {
  job = {keys.Find(record.key), nullptr, nullptr, record.length, record.nonce, record.aad, record.aad_length, false};
  const size_t source = record.source, target = record.target;
  if (job.key == nullptr) return "A job names a key that does not exist.";
  if (source >= buffers.size() || target >= buffers.size()) return "A job names a buffer that does not exist.";
  if (job.length > kMaxTextLength) return "A job's text is too long.";
  if (!IsValidAadLength(job.key->kernel, job.aad_length)) return "A job's additional data has the wrong length.";

  const size_t with_tag = job.length + job.key->tag_length;
  const bool sealing = direction == Direction::kSeal;
  job.input = buffers[source].Range(record.source_start, sealing ? job.length : with_tag);
  job.output = buffers[target].Range(record.target_start, sealing ? with_tag : job.length);
  if (job.input == nullptr || job.output == nullptr) return "A job reaches outside its buffer.";
  if (OverlapInPart(job.input, job.output, job.length)) return "A job's output overlaps a part of its input.";
  return nullptr;
}

inline bool AreAlike(const Key& a, const Key& b) {
  return a.kernel == b.kernel && a.length == b.length && a.tag_length == b.tag_length;
}

}  // namespace ciphers
