// The cipher kernels as JavaScript sees them: src/native/ciphers.ts has the types. No argument is trusted.
#include <napi.h>

#include "job-table.h"

namespace ciphers {
namespace {

const InstructionSet kBestSet = BestInstructionSet();

// Shared with the finalizers of keys, which may run after their thread has let go of the module.
using SharedStore = std::shared_ptr<KeyStore>;

size_t IntegerUpTo(const Napi::Value& value, size_t most) {
  const double number = value.As<Napi::Number>().DoubleValue();
  if (!(number >= 0 && number <= static_cast<double>(most)) || number != static_cast<double>(static_cast<size_t>(number)))
    throw Napi::RangeError::New(value.Env(), "A number is out of range.");
  return static_cast<size_t>(number);
}

Span SpanOf(const Napi::Value& value, napi_typedarray_type wanted, size_t element_size) {
  napi_typedarray_type type;
  size_t length;
  void* bytes;
  if (napi_get_typedarray_info(value.Env(), value, &type, &length, &bytes, nullptr, nullptr) != napi_ok || type != wanted)
    throw Napi::TypeError::New(value.Env(), "An argument is not the right kind of array.");
  return {static_cast<uint8_t*>(bytes), length * element_size};
}

Span BytesOf(const Napi::Value& value) { return SpanOf(value, napi_uint8_array, 1); }

// Reading an element may run a getter, which may detach a buffer: so no pointer is taken until all are read.
std::vector<Span> BuffersOf(const Napi::Value& value) {
  const auto array = value.As<Napi::Array>();
  const uint32_t count = array.Length();
  if (count > 2 * kMaxJobs) throw Napi::RangeError::New(value.Env(), "There are more buffers than jobs can use.");
  Napi::Value elements[2 * kMaxJobs];
  for (uint32_t index = 0; index < count; index++) elements[index] = array.Get(index);
  std::vector<Span> buffers(count);
  std::transform(elements, elements + count, buffers.begin(), BytesOf);
  return buffers;
}

Napi::Value CreateKey(const Napi::CallbackInfo& info) {
  const auto kernel = static_cast<Kernel>(IntegerUpTo(info[0], static_cast<size_t>(Kernel::kMichael)));
  const Span bytes = BytesOf(info[1]);
  const size_t tag_length = IntegerUpTo(info[2], kBlockLength);
  if (!IsValidKey(kernel, bytes.length, tag_length))
    throw Napi::RangeError::New(info.Env(), "The kernel takes no key or tag of that length.");

  const SharedStore store = *info.Env().GetInstanceData<SharedStore>();
  const size_t slot = store->Add(kernel, bytes.bytes, bytes.length, tag_length);
  Napi::Object key = Napi::Object::New(info.Env());
  key.AddFinalizer([store, slot](Napi::Env, Key*) { store->Remove(slot); }, store->Find(slot));
  key.Set("slot", static_cast<double>(slot));
  return key;
}

bool RunKernel(Job* jobs, size_t count, Direction direction, InstructionSet set) {
  const Kernel kernel = jobs[0].key->kernel;
  if (kernel == Kernel::kWep || kernel == Kernel::kTkip) RunRc4(jobs, count, direction, set);
  else if (kernel == Kernel::kMichael) RunMichael(jobs, count, direction, set);
#if defined(__x86_64__)
  else if (kernel == Kernel::kCcm && set == InstructionSet::kVaes) RunCcmWithVaes(jobs, count, direction);
  else if (kernel == Kernel::kCcm && set == InstructionSet::kAesNi) RunCcmWithAesNi(jobs, count, direction);
#endif
  else return RunAesInOpenssl(jobs, count, direction);
  return true;
}

// A table with one bad job is refused whole, before anything is written.
void Run(const Napi::CallbackInfo& info) {
  const std::vector<Span> buffers = BuffersOf(info[2]);
  const Span table = SpanOf(info[0], napi_int32_array, sizeof(int32_t));
  const size_t count = IntegerUpTo(info[1], std::min(kMaxJobs, table.length / sizeof(JobRecord)));
  const Direction direction = info[3].As<Napi::Boolean>().Value() ? Direction::kSeal : Direction::kOpen;
  const auto set = static_cast<InstructionSet>(IntegerUpTo(info[4], static_cast<size_t>(kBestSet)));
  const KeyStore& keys = **info.Env().GetInstanceData<SharedStore>();
  if (count == 0) return;

  auto* records = reinterpret_cast<JobRecord*>(table.bytes);
  Job jobs[kMaxJobs];
  for (size_t index = 0; index < count; index++) {
    const char* defect = ReadJob(records[index], keys, buffers, direction, jobs[index]);
    if (!defect && !AreAlike(*jobs[index].key, *jobs[0].key)) defect = "The jobs of a batch must share a cipher.";
    if (defect) throw Napi::RangeError::New(info.Env(), defect);
  }
  if (!RunKernel(jobs, count, direction, set)) throw Napi::Error::New(info.Env(), "OpenSSL refuses to run AES.");
  for (size_t index = 0; index < count; index++) records[index].authentic = jobs[index].authentic;
}

Napi::Value Checksum(const Napi::CallbackInfo& info) {
  const Span span = BytesOf(info[0]);
  const size_t end = IntegerUpTo(info[2], span.length);
  const size_t start = IntegerUpTo(info[1], end);
  return Napi::Number::New(info.Env(), Crc32(span.bytes + start, end - start, kBestSet));
}

Napi::Object Init(Napi::Env env, Napi::Object exports) {
  env.SetInstanceData(new SharedStore(std::make_shared<KeyStore>()));
  exports.Set("instructionSet", static_cast<int>(kBestSet));
  exports.Set("createKey", Napi::Function::New<CreateKey>(env));
  exports.Set("run", Napi::Function::New<Run>(env));
  exports.Set("crc32", Napi::Function::New<Checksum>(env));
  return exports;
}

}  // namespace

NODE_API_MODULE(ciphers, Init)

}  // namespace ciphers
