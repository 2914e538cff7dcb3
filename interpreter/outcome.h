// How a request ended.

#ifndef INTERPRETER_OUTCOME_H_
#define INTERPRETER_OUTCOME_H_

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "interpreter/memory/statistics.h"
#include "interpreter/runtime/host.h"

namespace tarry {

// A place in a program. Lines and columns count from 1, in characters; 0 means unknown.
struct Location {
  std::string procedure;  // Empty at top level.
  std::string file;
  std::uint32_t line = 0;
  std::uint32_t column = 0;
};

// All text in it is valid UTF-8.
struct Failure {
  std::string message;
  Location location;
  std::vector<Location> backtrace;  // Innermost first.
  // For people: the position, the message, the source line with a caret, and the backtrace.
  std::string report;
};

struct Outcome {
  Status status = Status::kOk;
  // The last form's values as `write` prints them. Empty for a definition or an unspecified value.
  std::vector<std::string> values;
  std::optional<Failure> failure;  // Set unless the status is kOk.
  std::optional<int> exit_code;    // Set if the program called `exit`. Any but 0 is a kError.
  // Counts and times cover this request alone; sizes are the session's at its end.
  MemoryStatistics memory;
  double run_seconds = 0;
  std::uint64_t number = 0;  // Counts the session's requests from 1.
  // Requests from this one to `number` can now be undone. Zero if none can.
  std::uint64_t oldest_undoable = 0;
  // For a save or a load: a line for each kind of object that the image could not keep.
  std::vector<std::string> not_kept;
  // If the request asked for them: the same values as `values`, each as the text of a Data.
  std::vector<std::string> data;
};

}  // namespace tarry

#endif  // INTERPRETER_OUTCOME_H_
