// What a request tells its client: output, questions, and at last its outcome.

#ifndef SERVER_SESSIONS_EVENT_H_
#define SERVER_SESSIONS_EVENT_H_

#include <cstdint>
#include <memory>
#include <string>
#include <variant>

#include "interpreter/runtime/host.h"

namespace tarry {
struct Outcome;
}  // namespace tarry

namespace tarry::server {

// A session was loaded from a save that may be older than its last request.
struct Rollback {
  std::uint64_t number = 0;  // The last request whose effects were kept.
  double saved_at = 0;       // In seconds since 1970.
  std::string message;
};

struct Rollbacks {
  std::uint64_t count = 0;
  std::shared_ptr<const Rollback>
      unreported;  // The last, until an outcome has told a client of it.
};

// The program has called a function of its client.
struct Callback {
  std::uint64_t number = 0;  // Counts from 1 in each request.
  std::string function;
  std::string arguments;  // An array, in tagged JSON.
};

struct PausedEvent;

// Copying one is cheap if it is a callback or an outcome, which may hold much data.
struct Event {
  struct Output {
    Stream stream;
    std::string text;
  };
  struct InputRequest {
    std::uint64_t offset;
  };
  struct Heartbeat {};
  // The events from `first` to `last` were dropped before this reader could get them.
  struct Gap {
    std::uint64_t first;
    std::uint64_t last;
  };
  // An event that was loaded with its session: a serialised v1::Event, to be sent as it is.
  struct Recorded {
    std::string message;
    bool is_outcome;
  };

  bool IsOutcome() const;
  // What it counts for against the limits on buffers.
  std::uint64_t bytes() const;

  std::uint64_t number = 0;  // Zero for a heartbeat or a gap.
  std::variant<Heartbeat, Gap, Output, RichOutput, InputRequest, std::shared_ptr<const Callback>,
               std::shared_ptr<const PausedEvent>, std::shared_ptr<const Outcome>, Recorded>
      content;
  Rollbacks rollbacks;  // For an outcome.
};

}  // namespace tarry::server

#endif  // SERVER_SESSIONS_EVENT_H_
