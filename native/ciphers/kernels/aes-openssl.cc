// CCM and GCM from the OpenSSL that Node exports. Making a context costs more than a frame, so keys keep theirs.
#include <openssl/err.h>
#include <openssl/evp.h>

#include "kernels.h"

namespace ciphers {
namespace {

const EVP_CIPHER* ModeOf(const Key& key) {
  const bool long_key = key.length == kMaxKeyLength;
  if (key.kernel == Kernel::kCcm) return long_key ? EVP_aes_256_ccm() : EVP_aes_128_ccm();
  return long_key ? EVP_aes_256_gcm() : EVP_aes_128_gcm();
}

bool Control(EVP_CIPHER_CTX* context, int command, size_t length, const uint8_t* bytes = nullptr) {
  return EVP_CIPHER_CTX_ctrl(context, command, static_cast<int>(length), const_cast<uint8_t*>(bytes)) == 1;
}

bool Update(EVP_CIPHER_CTX* context, uint8_t* output, const uint8_t* input, size_t length) {
  int written;
  return EVP_CipherUpdate(context, output, &written, input, static_cast<int>(length)) == 1;
}

bool Finish(EVP_CIPHER_CTX* context) {
  uint8_t nothing[kBlockLength];
  int written;
  return EVP_CipherFinal_ex(context, nothing, &written) == 1;
}

EVP_CIPHER_CTX* ContextOf(Key& key, Direction direction) {
  auto& kept = key.openssl[static_cast<size_t>(direction)];
  if (kept) return kept.get();
  const std::shared_ptr<EVP_CIPHER_CTX> made(EVP_CIPHER_CTX_new(), EVP_CIPHER_CTX_free);
  const bool sealing = direction == Direction::kSeal, ccm = key.kernel == Kernel::kCcm;
  if (made && EVP_CipherInit_ex(made.get(), ModeOf(key), nullptr, nullptr, nullptr, sealing) == 1 &&
      Control(made.get(), EVP_CTRL_AEAD_SET_IVLEN, ccm ? kCcmNonceLength : kGcmNonceLength) &&
      (!ccm || Control(made.get(), EVP_CTRL_AEAD_SET_TAG, key.tag_length)) &&
      EVP_CipherInit_ex(made.get(), nullptr, nullptr, key.bytes, nullptr, sealing) == 1)
    kept = made;
  return kept.get();
}

bool Run(Job& job, Direction direction) {
  EVP_CIPHER_CTX* context = ContextOf(*job.key, direction);
  const bool sealing = direction == Direction::kSeal, ccm = job.key->kernel == Kernel::kCcm;
  const size_t tag_length = job.key->tag_length;
  const bool ready = context && EVP_CipherInit_ex(context, nullptr, nullptr, nullptr, job.nonce, sealing) == 1 &&
                     (sealing || Control(context, EVP_CTRL_AEAD_SET_TAG, tag_length, job.input + job.length)) &&
                     (!ccm || Update(context, nullptr, nullptr, job.length)) &&  // CCM must know the length first.
                     Update(context, nullptr, job.aad, job.aad_length);
  if (!ready) return false;

  // CCM checks the tag along with the text, and GCM when it finishes.
  const bool passed = Update(context, job.output, job.input, job.length) && (ccm || Finish(context));
  if (sealing) return passed && Control(context, EVP_CTRL_AEAD_GET_TAG, tag_length, job.output + job.length);
  job.authentic = passed;
  // The queue of errors is shared with node:crypto, which would take this one for its own.
  if (!passed) ERR_clear_error();
  return true;
}

}  // namespace

bool RunAesInOpenssl(Job* jobs, size_t count, Direction direction) {
  for (size_t index = 0; index < count; index++) {
    if (Run(jobs[index], direction)) continue;
    ERR_clear_error();
    return false;
  }
  return true;
}

}  // namespace ciphers
