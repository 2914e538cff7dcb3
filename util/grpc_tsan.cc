// The system's gRPC is not instrumented, so ThreadSanitizer cannot see how it orders the code that
// it calls. These wrappers show it that order, which leaves that code checked. Suppressing every
// report with gRPC on the stack would not.

#ifdef __SANITIZE_THREAD__

#include <absl/synchronization/mutex.h>
#include <dlfcn.h>
#include <grpc/grpc.h>
#include <sanitizer/tsan_interface.h>

namespace {

// Stands for all completion queues: an operation starts before its completion is taken.
constexpr char kCompletions = 0;

void* Completions() { return const_cast<char*>(&kCompletions); }

// The definition that `wrapper` hides.
template <typename Function, typename Wrapper>
Function* Hidden(Wrapper wrapper) {
  void* address = nullptr;
  __builtin_memcpy(&address, &wrapper, sizeof(address));
  Dl_info symbol;
  dladdr(address, &symbol);
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, symbol.dli_sname));
}

}  // namespace

grpc_call_error grpc_call_start_batch(grpc_call* call, const grpc_op* operations, size_t count,
                                      void* tag, void* reserved) {
  static auto* const kStart = Hidden<decltype(grpc_call_start_batch)>(&grpc_call_start_batch);
  __tsan_release(Completions());
  return kStart(call, operations, count, tag, reserved);
}

grpc_call_error grpc_server_request_registered_call(
    grpc_server* server, void* method, grpc_call** call, gpr_timespec* deadline,
    grpc_metadata_array* metadata, grpc_byte_buffer** payload, grpc_completion_queue* call_queue,
    grpc_completion_queue* arrival_queue, void* tag) {
  static auto* const kRequest =
      Hidden<decltype(grpc_server_request_registered_call)>(&grpc_server_request_registered_call);
  __tsan_release(Completions());
  return kRequest(server, method, call, deadline, metadata, payload, call_queue, arrival_queue,
                  tag);
}

grpc_event grpc_completion_queue_next(grpc_completion_queue* queue, gpr_timespec deadline,
                                      void* reserved) {
  static auto* const kNext =
      Hidden<decltype(grpc_completion_queue_next)>(&grpc_completion_queue_next);
  __tsan_release(Completions());
  const grpc_event event = kNext(queue, deadline, reserved);
  __tsan_acquire(Completions());
  return event;
}

void absl::Mutex::Lock() {
  static auto* const kLock = Hidden<void(Mutex*)>(&Mutex::Lock);
  kLock(this);
  __tsan_acquire(this);
}

void absl::Mutex::Unlock() {
  static auto* const kUnlock = Hidden<void(Mutex*)>(&Mutex::Unlock);
  __tsan_release(this);
  kUnlock(this);
}

// From this release on, Wait is an inline function that calls WaitCommon.
#if ABSL_LTS_RELEASE_VERSION >= 20240116
bool absl::CondVar::WaitCommon(Mutex* mutex, synchronization_internal::KernelTimeout timeout) {
  static auto* const kWait =
      Hidden<bool(CondVar*, Mutex*, synchronization_internal::KernelTimeout)>(&CondVar::WaitCommon);
  __tsan_release(mutex);
  const bool timed_out = kWait(this, mutex, timeout);
  __tsan_acquire(mutex);
  return timed_out;
}
#else
void absl::CondVar::Wait(Mutex* mutex) {
  static auto* const kWait = Hidden<void(CondVar*, Mutex*)>(&CondVar::Wait);
  __tsan_release(mutex);
  kWait(this, mutex);
  __tsan_acquire(mutex);
}
#endif

#endif
