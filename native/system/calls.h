// What the files of the system module share: checked arguments, and errors that carry their errno.
#pragma once

#include <napi.h>

#include <cerrno>
#include <cstddef>
#include <cstdint>

namespace iwkit {

// The elements of a typed array. They belong to JavaScript, and stay put until the call returns.
template <typename T>
struct Span {
  T* data;
  size_t size;
};

// Each of these throws a TypeError or a RangeError unless the value is exactly what it says.
int32_t ToInt(const Napi::Value& value);
uint32_t ToUnsigned(const Napi::Value& value);
Span<uint8_t> ToBytes(const Napi::Value& value);
Span<uint32_t> ToWords(const Napi::Value& value);

void Require(Napi::Env env, bool holds, const char* rule);

// Throws the current errno.
[[noreturn]] void ThrowErrno(Napi::Env env, const char* syscall);

// Repeats a system call that a signal has interrupted.
template <typename Call>
auto Uninterrupted(Call call) {
  auto result = call();
  while (result < 0 && errno == EINTR) result = call();
  return result;
}

template <typename Result>
Result Checked(Napi::Env env, const char* syscall, Result result) {
  if (result < 0) ThrowErrno(env, syscall);
  return result;
}

template <auto Function>
void Export(Napi::Object exports, const char* name) {
  exports.Set(name, Napi::Function::New<Function>(exports.Env(), name));
}

void ExportErrors(Napi::Object exports);
void ExportDescriptors(Napi::Object exports);
void ExportIoctl(Napi::Object exports);
void ExportPackets(Napi::Object exports);
void ExportPoller(Napi::Object exports);

}  // namespace iwkit
