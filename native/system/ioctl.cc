// ioctl is told no lengths, so they cannot be checked. The kernel works on fenced copies instead:
// a driver that writes too much gets EFAULT, and never reaches the JavaScript heap.
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <optional>

#include "calls.h"

namespace iwkit {
namespace {

// A copy of some bytes, with zeros up to the end of its last page and then a page without access.
class FencedCopy {
 public:
  FencedCopy(Napi::Env env, Span<uint8_t> original) : original_(original) {
    const size_t page = sysconf(_SC_PAGESIZE);
    const size_t usable = (original.size / page + 1) * page;
    mapped_ = usable + page;
    void* start = mmap(nullptr, mapped_, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED) ThrowErrno(env, "mmap");
    data_ = static_cast<uint8_t*>(start);
    if (mprotect(data_, usable, PROT_READ | PROT_WRITE) < 0) {
      munmap(data_, mapped_);
      ThrowErrno(env, "mprotect");
    }
    std::copy_n(original.data, original.size, data_);
  }
  FencedCopy(const FencedCopy&) = delete;
  FencedCopy& operator=(const FencedCopy&) = delete;
  ~FencedCopy() { munmap(data_, mapped_); }

  uint8_t* data() const { return data_; }
  void CopyBack() const { std::copy_n(data_, original_.size, original_.data); }

 private:
  Span<uint8_t> original_;
  uint8_t* data_;
  size_t mapped_;
};

// ioctl(fd, request, argument, pointerOffset?, pointee?)
void Ioctl(const Napi::CallbackInfo& info) {
  const Napi::Env env = info.Env();
  const int fd = ToInt(info[0]);
  const uint32_t request = ToUnsigned(info[1]);
  const auto bytes = ToBytes(info[2]);
  const FencedCopy argument(env, bytes);

  std::optional<FencedCopy> pointee;
  if (!info[3].IsUndefined()) {
    const size_t offset = ToUnsigned(info[3]);
    const bool inside = offset <= bytes.size && bytes.size - offset >= sizeof(void*);
    Require(env, inside, "The pointer lies outside the argument.");
    const uint8_t* pointer = pointee.emplace(env, ToBytes(info[4])).data();
    std::memcpy(argument.data() + offset, &pointer, sizeof pointer);
  }

  const int result = Uninterrupted([&] { return ioctl(fd, request, argument.data()); });
  // A failed call answers too: with E2BIG comes the length that would have been enough.
  argument.CopyBack();
  if (pointee) pointee->CopyBack();
  Checked(env, "ioctl", result);
}

}  // namespace

void ExportIoctl(Napi::Object exports) { Export<Ioctl>(exports, "ioctl"); }

}  // namespace iwkit
