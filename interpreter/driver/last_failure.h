// What a session keeps of its latest request that failed, so that it can be debugged afterwards.

#ifndef INTERPRETER_DRIVER_LAST_FAILURE_H_
#define INTERPRETER_DRIVER_LAST_FAILURE_H_

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "interpreter/debug/frames.h"
#include "interpreter/memory/memory.h"
#include "interpreter/runtime/recording.h"
#include "interpreter/session.h"

namespace tarry::driver {

// With the checkpoint before a request, this is all that it takes to run it again.
struct Replay {
  explicit Replay(memory::Memory& memory) : recording(memory), charge(memory) {}

  Request request;
  runtime::Recording recording;
  memory::ScopedCharge charge;  // For the request.
};

struct LastFailure {
  std::uint64_t number = 0;
  Outcome outcome;
  std::vector<debug::HeldFrame> frames;
  std::unique_ptr<Replay> replay;
  std::string why_not_replayed;  // If there is no replay.
};

}  // namespace tarry::driver

#endif  // INTERPRETER_DRIVER_LAST_FAILURE_H_
