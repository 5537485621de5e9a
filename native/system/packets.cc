// Many packets per crossing between JavaScript and C++. None of these calls waits for a batch to fill.
#include <linux/if_packet.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <ctime>

#include "calls.h"

namespace iwkit {
namespace {

constexpr size_t kMaxBatch = 64;

// The words that describe one received packet; src/native/packet-batch.ts reads them.
enum Field { kLength, kSeconds, kNanoseconds, kOutgoing, kFieldCount };

// The arguments (fd, buffer, slotBytes, records): packet i goes to `buffer` at i * slotBytes.
struct Batch {
  explicit Batch(const Napi::CallbackInfo& info)
      : fd(ToInt(info[0])),
        buffer(ToBytes(info[1])),
        slot_bytes(ToUnsigned(info[2])),
        records(ToWords(info[3])) {
    Require(info.Env(), slot_bytes > 0, "A slot cannot be empty.");
    capacity = std::min({buffer.size / slot_bytes, records.size / kFieldCount, kMaxBatch});
    Require(info.Env(), capacity > 0, "There is no room for a packet.");
  }

  uint8_t* Slot(size_t index) const { return buffer.data + index * slot_bytes; }
  uint32_t* Record(size_t index) const { return records.data + index * kFieldCount; }

  int fd;
  Span<uint8_t> buffer;
  size_t slot_bytes;
  Span<uint32_t> records;
  size_t capacity;
};

// An error after the first packet is left for the next call, so that the count is never lost.
template <typename Transfer>
Napi::Value Repeat(Napi::Env env, const char* syscall, size_t limit, Transfer transfer) {
  size_t count = 0;
  while (count < limit && transfer(count) >= 0) count++;
  if (count == 0 && limit > 0 && errno != EAGAIN) ThrowErrno(env, syscall);
  return Napi::Number::New(env, count);
}

// readPackets(fd, buffer, slotBytes, records): the count. For a TAP device; it sets only the lengths.
Napi::Value ReadPackets(const Napi::CallbackInfo& info) {
  const Batch batch(info);
  return Repeat(info.Env(), "read", batch.capacity, [&](size_t index) {
    const ssize_t length = Uninterrupted([&] { return read(batch.fd, batch.Slot(index), batch.slot_bytes); });
    if (length >= 0) batch.Record(index)[kLength] = length;
    return length;
  });
}

// writePackets(fd, packets, first): how many of them, from `first` on, the kernel took.
Napi::Value WritePackets(const Napi::CallbackInfo& info) {
  const int fd = ToInt(info[0]);
  const uint32_t first = ToUnsigned(info[2]);
  Require(info.Env(), info[1].IsArray(), "Expected an array of packets.");
  const auto packets = info[1].As<Napi::Array>();
  Require(info.Env(), first <= packets.Length(), "The first packet lies outside the array.");
  return Repeat(info.Env(), "write", packets.Length() - first, [&](size_t index) {
    const auto packet = ToBytes(packets.Get(static_cast<uint32_t>(first + index)));
    return Uninterrupted([&] { return write(fd, packet.data, packet.size); });
  });
}

timespec TimestampOf(msghdr& message) {
  timespec time{};
  for (cmsghdr* control = CMSG_FIRSTHDR(&message); control; control = CMSG_NXTHDR(&message, control)) {
    const bool is_time = control->cmsg_level == SOL_SOCKET && control->cmsg_type == SCM_TIMESTAMPNS;
    if (is_time && control->cmsg_len >= CMSG_LEN(sizeof time)) {
      std::memcpy(&time, CMSG_DATA(control), sizeof time);
    }
  }
  return time;
}

// receivePackets(fd, buffer, slotBytes, records): the count. For a packet socket.
Napi::Value ReceivePackets(const Napi::CallbackInfo& info) {
  const Batch batch(info);
  mmsghdr messages[kMaxBatch] = {};
  struct {
    iovec slot;
    sockaddr_ll source;
    alignas(cmsghdr) char control[CMSG_SPACE(sizeof(timespec))];
  } parts[kMaxBatch] = {};

  for (size_t i = 0; i < batch.capacity; i++) {
    parts[i].slot = {batch.Slot(i), batch.slot_bytes};
    msghdr& message = messages[i].msg_hdr;
    message.msg_iov = &parts[i].slot;
    message.msg_iovlen = 1;
    message.msg_name = &parts[i].source;
    message.msg_namelen = sizeof parts[i].source;
    message.msg_control = parts[i].control;
    message.msg_controllen = sizeof parts[i].control;
  }

  const int count =
      Uninterrupted([&] { return recvmmsg(batch.fd, messages, batch.capacity, MSG_TRUNC, nullptr); });
  if (count < 0 && errno != EAGAIN) ThrowErrno(info.Env(), "recvmmsg");
  for (int i = 0; i < count; i++) {
    const timespec time = TimestampOf(messages[i].msg_hdr);
    uint32_t* record = batch.Record(i);
    record[kLength] = messages[i].msg_len;
    record[kSeconds] = time.tv_sec;
    record[kNanoseconds] = time.tv_nsec;
    record[kOutgoing] = parts[i].source.sll_pkttype == PACKET_OUTGOING;
  }
  return Napi::Number::New(info.Env(), std::max(count, 0));
}

}  // namespace

void ExportPackets(Napi::Object exports) {
  Export<ReadPackets>(exports, "readPackets");
  Export<WritePackets>(exports, "writePackets");
  Export<ReceivePackets>(exports, "receivePackets");
}

}  // namespace iwkit
