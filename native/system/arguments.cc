#include <cmath>
#include <limits>

#include "calls.h"

namespace iwkit {
namespace {

template <typename T>
T ToInteger(const Napi::Value& value) {
  if (!value.IsNumber()) throw Napi::TypeError::New(value.Env(), "Expected a number.");
  const double number = value.As<Napi::Number>().DoubleValue();
  const bool fits = number >= std::numeric_limits<T>::min() && number <= std::numeric_limits<T>::max();
  Require(value.Env(), fits && number == std::trunc(number), "Expected an integer within range.");
  return static_cast<T>(number);
}

template <typename T>
Span<T> ToSpan(const Napi::Value& value, napi_typedarray_type expected, const char* complaint) {
  napi_typedarray_type type;
  size_t size;
  void* data;
  const napi_status status =
      napi_get_typedarray_info(value.Env(), value, &type, &size, &data, nullptr, nullptr);
  if (status != napi_ok || type != expected) throw Napi::TypeError::New(value.Env(), complaint);
  return {static_cast<T*>(data), size};
}

}  // namespace

int32_t ToInt(const Napi::Value& value) { return ToInteger<int32_t>(value); }

uint32_t ToUnsigned(const Napi::Value& value) { return ToInteger<uint32_t>(value); }

Span<uint8_t> ToBytes(const Napi::Value& value) {
  return ToSpan<uint8_t>(value, napi_uint8_array, "Expected a Buffer.");
}

Span<uint32_t> ToWords(const Napi::Value& value) {
  return ToSpan<uint32_t>(value, napi_uint32_array, "Expected a Uint32Array.");
}

void Require(Napi::Env env, bool holds, const char* rule) {
  if (!holds) throw Napi::RangeError::New(env, rule);
}

}  // namespace iwkit
