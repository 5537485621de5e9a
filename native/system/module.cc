// The system module: system calls, and nothing of any protocol. src/native/system.ts has its types.
#include <linux/if_tun.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

#include "calls.h"

namespace iwkit {
namespace {

// Only the numbers that differ between architectures.
Napi::Object Constants(Napi::Env env) {
  Napi::Object constants = Napi::Object::New(env);
#define CONSTANT(name) constants.Set(#name, static_cast<double>(name))
  CONSTANT(SOCK_DGRAM);
  CONSTANT(SOCK_RAW);
  CONSTANT(SOCK_STREAM);
  CONSTANT(SOL_SOCKET);
  CONSTANT(SO_RCVBUF);
  CONSTANT(SO_RCVBUFFORCE);
  CONSTANT(SO_TIMESTAMPNS);
#undef CONSTANT
  constants.Set("TUNSETIFF", static_cast<uint32_t>(TUNSETIFF));
  constants.Set("TUNSETCARRIER", static_cast<uint32_t>(TUNSETCARRIER));
  constants.Set("POINTER_BYTES", static_cast<uint32_t>(sizeof(void*)));
  return constants;
}

Napi::Object Init(Napi::Env env, Napi::Object exports) {
  exports.Set("constants", Constants(env));
  ExportErrors(exports);
  ExportDescriptors(exports);
  ExportIoctl(exports);
  ExportPackets(exports);
  ExportPoller(exports);
  return exports;
}

}  // namespace

NODE_API_MODULE(system, Init)

}  // namespace iwkit
