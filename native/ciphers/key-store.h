// The keys that JavaScript holds. A job names its key by a slot number, which costs nothing to pass.
#pragma once

#include <openssl/crypto.h>

#include <algorithm>
#include <vector>

#include "kernels/kernels.h"

namespace ciphers {

// Whether a kernel takes keys and tags of these lengths. The kernels rely on it.
inline bool IsValidKey(Kernel kernel, size_t length, size_t tag_length) {
  switch (kernel) {
    case Kernel::kCcm:
      return (length == 16 || length == 32) && (tag_length == 8 || tag_length == 16);
    case Kernel::kGcm:
      return (length == 16 || length == 32) && tag_length == 16;
    case Kernel::kWep:
      return (length == 5 || length == 13) && tag_length == 4;
    case Kernel::kTkip:
      return length == 16 && tag_length == 4;
    case Kernel::kMichael:
      return length == 8 && tag_length == kMichaelLength;
  }
  return false;
}

class KeyStore {
 public:
  size_t Add(Kernel kernel, const uint8_t* bytes, size_t length, size_t tag_length) {
    if (free_slots_.empty()) {
      free_slots_.push_back(keys_.size());
      keys_.emplace_back();
    }
    const size_t slot = free_slots_.back();
    free_slots_.pop_back();
    Key& key = *(keys_[slot] = std::make_unique<Key>());
    key.kernel = kernel;
    key.length = length;
    key.tag_length = tag_length;
    std::copy_n(bytes, length, key.bytes);
    return slot;
  }

  // Null if the slot holds no key.
  Key* Find(size_t slot) const { return slot < keys_.size() ? keys_[slot].get() : nullptr; }

  void Remove(size_t slot) {
    OPENSSL_cleanse(keys_[slot]->bytes, sizeof(Key::bytes));
    OPENSSL_cleanse(keys_[slot]->round_keys, sizeof(Key::round_keys));
    keys_[slot].reset();
    free_slots_.push_back(slot);
  }

 private:
  std::vector<std::unique_ptr<Key>> keys_;
  std::vector<size_t> free_slots_;
};

}  // namespace ciphers
