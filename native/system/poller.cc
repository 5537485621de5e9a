// Tells JavaScript when a descriptor can be read. The reading itself happens there.
#include <uv.h>

#include "calls.h"

namespace iwkit {
namespace {

// new Poller(fd, onReadable). It keeps the process alive until close(), which must precede the descriptor's.
class Poller : public Napi::ObjectWrap<Poller> {
 public:
  explicit Poller(const Napi::CallbackInfo& info)
      : ObjectWrap(info), context_(info.Env(), "iwkit:Poller") {
    const int fd = ToInt(info[0]);
    Require(Env(), fd >= 0 && info[1].IsFunction(), "Expected a descriptor and a function.");
    uv_loop_t* loop;
    NAPI_THROW_IF_FAILED_VOID(Env(), napi_get_uv_event_loop(Env(), &loop));
    if (const int status = uv_poll_init(loop, &poll_, fd); status < 0) {
      errno = -status;
      ThrowErrno(Env(), "poll");
    }
    poll_.data = this;
    on_readable_ = Napi::Persistent(info[1].As<Napi::Function>());
    Ref();
    // A worker thread that ends must wait for libuv to let go of the handle.
    napi_add_async_cleanup_hook(Env(), OnTeardown, this, &teardown_);
    Start();
  }

  void Close(const Napi::CallbackInfo&) { Release(); }

 private:
  uv_handle_t* Handle() { return reinterpret_cast<uv_handle_t*>(&poll_); }

  void Start() { uv_poll_start(&poll_, UV_READABLE, OnReady); }

  void Release() {
    if (!uv_is_closing(Handle())) uv_close(Handle(), OnClosed);
  }

  static void OnReady(uv_poll_t* poll, int status, int) {
    auto* self = static_cast<Poller*>(poll->data);
    // libuv stops at POLLERR, which for a socket is only a pending errno that the next read reports.
    if (status < 0) self->Start();
    const Napi::HandleScope scope(self->Env());
    try {
      self->on_readable_.MakeCallback(self->Value(), {}, self->context_);
    } catch (const Napi::Error& error) {
      napi_fatal_exception(self->Env(), error.Value());
    }
  }

  static void OnTeardown(napi_async_cleanup_hook_handle, void* self) {
    static_cast<Poller*>(self)->Release();
  }

  static void OnClosed(uv_handle_t* handle) {
    auto* self = static_cast<Poller*>(handle->data);
    self->on_readable_.Reset();
    self->Unref();
    napi_remove_async_cleanup_hook(self->teardown_);
  }

  uv_poll_t poll_;
  Napi::AsyncContext context_;
  Napi::FunctionReference on_readable_;
  napi_async_cleanup_hook_handle teardown_ = nullptr;
};

}  // namespace

void ExportPoller(Napi::Object exports) {
  const auto close = Poller::InstanceMethod<&Poller::Close>("close");
  exports.Set("Poller", Poller::DefineClass(exports.Env(), "Poller", {close}));
}

}  // namespace iwkit
