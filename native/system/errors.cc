// Errnos travel by name: their numbers differ between architectures, and Node knows only some.
#include <cstdlib>
#include <cstring>
#include <string>

#include "calls.h"

namespace iwkit {
namespace {

struct Errno {
  int number;
  char name[16];
};

#define E(name) {name, #name}
constexpr Errno kErrnos[] = {
    E(EPERM), E(ENOENT), E(ESRCH), E(EINTR), E(EIO), E(ENXIO), E(E2BIG), E(ENOEXEC), E(EBADF), E(ECHILD),
    E(EAGAIN), E(ENOMEM), E(EACCES), E(EFAULT), E(ENOTBLK), E(EBUSY), E(EEXIST), E(EXDEV), E(ENODEV),
    E(ENOTDIR), E(EISDIR), E(EINVAL), E(ENFILE), E(EMFILE), E(ENOTTY), E(ETXTBSY), E(EFBIG), E(ENOSPC),
    E(ESPIPE), E(EROFS), E(EMLINK), E(EPIPE), E(EDOM), E(ERANGE), E(EDEADLK), E(ENAMETOOLONG), E(ENOLCK),
    E(ENOSYS), E(ENOTEMPTY), E(ELOOP), E(ENOMSG), E(EIDRM), E(ECHRNG), E(EL2NSYNC), E(EL3HLT), E(EL3RST),
    E(ELNRNG), E(EUNATCH), E(ENOCSI), E(EL2HLT), E(EBADE), E(EBADR), E(EXFULL), E(ENOANO), E(EBADRQC),
    E(EBADSLT), E(EBFONT), E(ENOSTR), E(ENODATA), E(ETIME), E(ENOSR), E(ENONET), E(ENOPKG), E(EREMOTE),
    E(ENOLINK), E(EADV), E(ESRMNT), E(ECOMM), E(EPROTO), E(EMULTIHOP), E(EDOTDOT), E(EBADMSG), E(EOVERFLOW),
    E(ENOTUNIQ), E(EBADFD), E(EREMCHG), E(ELIBACC), E(ELIBBAD), E(ELIBSCN), E(ELIBMAX), E(ELIBEXEC),
    E(EILSEQ), E(ERESTART), E(ESTRPIPE), E(EUSERS), E(ENOTSOCK), E(EDESTADDRREQ), E(EMSGSIZE), E(EPROTOTYPE),
    E(ENOPROTOOPT), E(EPROTONOSUPPORT), E(ESOCKTNOSUPPORT), E(EOPNOTSUPP), E(EPFNOSUPPORT), E(EAFNOSUPPORT),
    E(EADDRINUSE), E(EADDRNOTAVAIL), E(ENETDOWN), E(ENETUNREACH), E(ENETRESET), E(ECONNABORTED),
    E(ECONNRESET), E(ENOBUFS), E(EISCONN), E(ENOTCONN), E(ESHUTDOWN), E(ETOOMANYREFS), E(ETIMEDOUT),
    E(ECONNREFUSED), E(EHOSTDOWN), E(EHOSTUNREACH), E(EALREADY), E(EINPROGRESS), E(ESTALE), E(EUCLEAN),
    E(ENOTNAM), E(ENAVAIL), E(EISNAM), E(EREMOTEIO), E(EDQUOT), E(ENOMEDIUM), E(EMEDIUMTYPE), E(ECANCELED),
    E(ENOKEY), E(EKEYEXPIRED), E(EKEYREVOKED), E(EKEYREJECTED), E(EOWNERDEAD), E(ENOTRECOVERABLE), E(ERFKILL),
    E(EHWPOISON),
};
#undef E

// A driver can leak one of the kernel's private numbers, which then goes by a name such as "E524".
std::string NameOf(int number) {
  for (const Errno& known : kErrnos) {
    if (known.number == number) return known.name;
  }
  return "E" + std::to_string(number);
}

int NumberOf(const std::string& name) {
  for (const Errno& known : kErrnos) {
    if (name == known.name) return known.number;
  }
  return name.empty() ? 0 : static_cast<int>(std::strtol(name.c_str() + 1, nullptr, 10));
}

Napi::Value ErrnoName(const Napi::CallbackInfo& info) {
  return Napi::String::New(info.Env(), NameOf(ToInt(info[0])));
}

Napi::Value Strerror(const Napi::CallbackInfo& info) {
  return Napi::String::New(info.Env(), std::strerror(NumberOf(info[0].As<Napi::String>())));
}

// setErrorClass(constructor): failed calls throw `new constructor(syscall, errnoName)`.
void SetErrorClass(const Napi::CallbackInfo& info) {
  Require(info.Env(), info[0].IsFunction(), "Expected a class.");
  auto* reference = info.Env().GetInstanceData<Napi::FunctionReference>();
  *reference = Napi::Persistent(info[0].As<Napi::Function>());
}

}  // namespace

void ThrowErrno(Napi::Env env, const char* syscall) {
  const std::string name = NameOf(errno);
  const auto* error_class = env.GetInstanceData<Napi::FunctionReference>();
  if (error_class->IsEmpty()) throw Napi::Error::New(env, std::string(syscall) + ": " + name);
  throw Napi::Error(env, error_class->New({Napi::String::New(env, syscall), Napi::String::New(env, name)}));
}

void ExportErrors(Napi::Object exports) {
  exports.Env().SetInstanceData(new Napi::FunctionReference());
  Export<ErrnoName>(exports, "errnoName");
  Export<Strerror>(exports, "strerror");
  Export<SetErrorClass>(exports, "setErrorClass");
}

}  // namespace iwkit
