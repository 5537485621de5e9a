// One system call each. Every descriptor is opened non-blocking and close-on-exec.
#include <fcntl.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <unistd.h>

#include <string>

#include "calls.h"

namespace iwkit {
namespace {

using Info = const Napi::CallbackInfo&;

// open(path): number
Napi::Value Open(Info info) {
  const std::string path = info[0].As<Napi::String>();
  Require(info.Env(), path.find('\0') == std::string::npos, "A path cannot hold a NUL.");
  const int fd = Uninterrupted([&] { return open(path.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC); });
  return Napi::Number::New(info.Env(), Checked(info.Env(), "open", fd));
}

// socket(domain, type, protocol): number
Napi::Value Socket(Info info) {
  const int fd = socket(ToInt(info[0]), ToInt(info[1]) | SOCK_NONBLOCK | SOCK_CLOEXEC, ToInt(info[2]));
  return Napi::Number::New(info.Env(), Checked(info.Env(), "socket", fd));
}

// close(fd). Linux frees the descriptor whatever the call returns.
void Close(Info info) { close(ToInt(info[0])); }

void CallWithAddress(Info info, const char* name, int (*call)(int, const sockaddr*, socklen_t)) {
  const auto address = ToBytes(info[1]);
  Require(info.Env(), address.size <= sizeof(sockaddr_storage), "The address is too long.");
  Checked(info.Env(), name, call(ToInt(info[0]), reinterpret_cast<sockaddr*>(address.data), address.size));
}

// bind(fd, sockaddr)
void Bind(Info info) { CallWithAddress(info, "bind", bind); }

// connect(fd, sockaddr)
void Connect(Info info) { CallWithAddress(info, "connect", connect); }

// setOption(fd, level, name, value)
void SetOption(Info info) {
  const auto value = ToBytes(info[3]);
  const int result = setsockopt(ToInt(info[0]), ToInt(info[1]), ToInt(info[2]), value.data, value.size);
  Checked(info.Env(), "setsockopt", result);
}

// getOption(fd, level, name, value)
void GetOption(Info info) {
  const auto value = ToBytes(info[3]);
  socklen_t length = value.size;
  const int result = getsockopt(ToInt(info[0]), ToInt(info[1]), ToInt(info[2]), value.data, &length);
  Checked(info.Env(), "getsockopt", result);
}

// send(fd, datagram)
void Send(Info info) {
  const int fd = ToInt(info[0]);
  const auto datagram = ToBytes(info[1]);
  const ssize_t sent = Uninterrupted([&] { return send(fd, datagram.data, datagram.size, MSG_NOSIGNAL); });
  Checked(info.Env(), "send", sent);
}

// receive(fd, buffer): the whole length of the datagram, even if it did not fit; null if none waits.
Napi::Value Receive(Info info) {
  const int fd = ToInt(info[0]);
  const auto buffer = ToBytes(info[1]);
  const ssize_t length = Uninterrupted([&] { return recv(fd, buffer.data, buffer.size, MSG_TRUNC); });
  if (length < 0 && errno == EAGAIN) return info.Env().Null();
  return Napi::Number::New(info.Env(), Checked(info.Env(), "recv", length));
}

// tryLock(fd): whether the exclusive lock was free.
Napi::Value TryLock(Info info) {
  const int result = flock(ToInt(info[0]), LOCK_EX | LOCK_NB);
  if (result < 0 && errno != EWOULDBLOCK) ThrowErrno(info.Env(), "flock");
  return Napi::Boolean::New(info.Env(), result == 0);
}

}  // namespace

void ExportDescriptors(Napi::Object exports) {
  Export<Open>(exports, "open");
  Export<Socket>(exports, "socket");
  Export<Close>(exports, "close");
  Export<Bind>(exports, "bind");
  Export<Connect>(exports, "connect");
  Export<SetOption>(exports, "setOption");
  Export<GetOption>(exports, "getOption");
  Export<Send>(exports, "send");
  Export<Receive>(exports, "receive");
  Export<TryLock>(exports, "tryLock");
}

}  // namespace iwkit
