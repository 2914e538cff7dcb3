// A request to evaluate, to call a procedure or to undo, as a client makes it through any protocol.

#ifndef SERVER_SESSIONS_SUBMISSION_H_
#define SERVER_SESSIONS_SUBMISSION_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "interpreter/debugging.h"
#include "interpreter/session.h"
#include "server/config/limits.h"

namespace tarry::server {

struct Submission {
  std::string id;  // If empty, the session makes one.
  std::string source;
  std::string file_name;
  RequestLimits limits;
  std::string input;
  bool more_input = false;
  bool atomic = false;
  std::optional<std::uint64_t> undo_to;  // As in Request.
  std::size_t pretty_width = 0;
  // These six are as in Request. The bindings are sorted by name.
  std::vector<DataBinding> bindings;
  std::optional<ProcedureCall> call;
  std::optional<DataFormat> data_format;
  bool prints_values = true;
  bool keeps_last_value = false;
  bool elides_values = false;
  std::optional<FileChange> file_change;  // As in Request. The source then only describes it.
  bool replies = false;                   // The client answers callbacks.
  bool large_events = false;              // It takes events of any size. Otherwise see abridge.h.
  bool create_session = false;            // Make the session if there is none.
  std::optional<DebugOptions> debug;      // The job is its host.
  // The session fills in these two.
  std::uint64_t history_requests = 0;
  std::uint64_t hash = 0;

  // Throws Refusal if its source, its id or a name in it is not allowed.
  void Validate(std::uint64_t most_source_bytes) const;
  // The text of its bindings and arguments.
  std::uint64_t DataBytes() const;
  // What it counts for against its account's buffers.
  std::uint64_t BufferBytes() const;
  // Tells a repeat of a request from another one with the same id.
  std::uint64_t Hash() const;
};

// What to say of data that is longer than `most_bytes`. `subject` is like "the reply".
std::string DataLimitMessage(std::string_view subject, std::uint64_t most_bytes);
// Throws Refusal if it is longer than `most_bytes`.
void CheckSourceSize(std::string_view source, std::uint64_t most_bytes);

}  // namespace tarry::server

#endif  // SERVER_SESSIONS_SUBMISSION_H_
