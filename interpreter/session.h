// A Scheme top level with its own memory, which evaluates one request at a time.
//
//   tarry::Engine engine;
//   tarry::Session session(engine);
//   tarry::Outcome outcome = session.Evaluate({.source = "(+ 1 2)"}, host);
//
// A request runs on a fiber of its own, so a scheduler can share threads between sessions with
// Start and Resume. Successive calls may come from different threads, but never two at once,
// except for those marked thread-safe.

#ifndef INTERPRETER_SESSION_H_
#define INTERPRETER_SESSION_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "interpreter/engine.h"
#include "interpreter/memory/statistics.h"
#include "interpreter/outcome.h"
#include "interpreter/reader/completeness.h"
#include "interpreter/runtime/host.h"

namespace tarry {

namespace profile {
struct Profile;  // In profile/profile.h.
}  // namespace profile

// In interpreter/debugging.h.
struct DebugAnswer;
struct DebugCommand;
struct DebugOptions;

struct SessionOptions {
  Permissions permissions;
  bool allocate_in_heap = false;  // Do without the allocation stack, for comparison.
  // If not zero, evict, collect and verify at one safepoint in this many, chosen by the seed.
  std::uint32_t stress_period = 0;
  std::uint64_t stress_seed = 1;
  // Under stress, it is asked before each allocation, and true makes that one fail.
  std::function<bool()> refuses_memory;
  bool optimize = true;
  bool starve_registers = false;  // Compile with as few registers as will do, to test spilling.
  const SettingNames* setting_names = nullptr;  // It outlives the session. Null names none.
  bool verify_compiler = false;  // Check the compiler's work after each pass, as stress does too.
};

// A variable that holds data for one request.
struct DataBinding {
  std::string name;
  Data value;
};

// Applies a procedure to data.
struct ProcedureCall {
  std::string procedure;  // The name of a variable.
  std::vector<Data> arguments;
};

// Puts or deletes one of the session's own files (docs/files.md).
struct FileChange {
  std::string path;
  std::optional<std::vector<std::string>> pieces;  // Of the new contents. Nothing deletes the file.
};

struct FileEntry {
  std::string path;
  std::uint64_t bytes = 0;
};

struct Request {
  std::string source;  // As it was saved: the encoding is detected.
  std::string file_name = "<eval>";
  // The source is a whole file: an R7RS program if it starts with `import`, and otherwise a
  // script. Its values are not printed.
  bool is_program = false;
  Limits limits;
  bool atomic = false;  // Unless it ends with kOk, all its changes are undone.
  // Evaluate nothing, but put the session back as it was before the request with this number. Zero
  // means the one before this. It is an error if that request has left the history.
  std::optional<std::uint64_t> undo_to;
  std::size_t pretty_width = 0;  // If not zero, values are broken into lines of about this length.
  // Write the commented assembly of each form as output. Only the forms that merely define
  // procedures, constants, record types and macros are run.
  bool lists_assembly = false;
  // The source sees these variables, and later requests do not.
  std::vector<DataBinding> bindings;
  std::optional<ProcedureCall> call;  // Do this, and read no source.
  // If set, the outcome has the values as data too, in this format.
  std::optional<DataFormat> data_format;
  bool prints_values = true;      // Otherwise the outcome's `values` stay empty.
  bool keeps_last_value = false;  // As the variable *1, and those before it as *2 and *3.
  bool elides_values = false;     // Leave parts out of long or deep values, for a person to read.
  // If set, the request is profiled, and this is given the result however the request ends.
  std::function<void(const profile::Profile&)> take_profile;
  std::optional<FileChange> file_change;      // Do this, wholly or not at all, and read no source.
  std::shared_ptr<const DebugOptions> debug;  // If set, the request can pause.
};

// Takes an image in pieces, in order. If it throws a std::exception, the save fails with that text.
using ImageWriter = std::function<void(std::string_view bytes)>;
// Fills a part of `into` and returns its size, which is zero only at the end. It may throw too.
using ImageReader = std::function<std::size_t(std::span<char> into)>;

struct SaveRequest {
  ImageWriter write;
  std::string attachment;  // The caller's own data, which Session::ReadAttachment gives back.
};

struct LoadRequest {
  ImageReader read;
  Limits limits;  // What is loaded counts against memory_bytes.
};

struct CompiledProgram {
  std::string bytes;  // For the Engine's second constructor.
  // The library procedures written in Scheme that it holds, sorted. Empty if it holds them all.
  std::vector<std::string> procedures;
  std::string needs_all;  // If it does, why: "it can reach eval".
};

class Session {
 public:
  explicit Session(Engine& engine, const SessionOptions& options = {});
  // No request may be in progress.
  ~Session();

  // Runs a request to its end on the calling thread.
  Outcome Evaluate(Request request, Host& host);

  // Makes a request ready to run. `host` lives until Resume has returned its outcome.
  void Start(Request request, Host& host);
  // Runs the request until it ends, or until it yields or is suspended, which gives nothing.
  std::optional<Outcome> Resume();
  // For the Host's functions: makes Resume return, and comes back at the next Resume.
  void Suspend();

  // Each of these is like Start: Resume runs it, it yields, and Interrupt ends it.
  // Writes all that the session reaches as an image (docs/images.md), and changes nothing.
  void StartSave(SaveRequest request);
  // Makes a session that has had no request into the saved one. After a failure, discard it.
  void StartLoad(LoadRequest request);
  // The same, run to their end on the calling thread.
  Outcome Save(SaveRequest request);
  Outcome Load(LoadRequest request);
  // Reads only the start of an image. Throws std::runtime_error if that is damaged.
  static std::string ReadAttachment(const ImageReader& read);

  // These two are like StartSave, for the session's own files. The first gives one to `write` in
  // pieces, and is an error if there is no such file. The second adds to `files`, by path, up to
  // `count` of those that come after `after`.
  void StartReadFile(std::string path, std::function<void(std::string_view bytes)> write);
  void StartListFiles(std::string after, std::size_t count, std::vector<FileEntry>& files);
  // Thread-safe. Throws std::invalid_argument, which states the rule, if no file can have the path.
  static void CheckFilePath(std::string_view path);

  // Like StartSave, but answers a command of the kind kVariables, and changes nothing. `answer`
  // lives until Resume has returned the outcome.
  void StartInspect(const DebugCommand& command, DebugAnswer& answer);

  // As Evaluate with lists_assembly, but fills in `program`. Discard the session afterwards.
  Outcome Compile(Request request, Host& host, CompiledProgram& program);
  // As Start, for the compiled program that the engine was made with.
  void StartCompiled(const Limits& limits, Host& host);

  // Thread-safe. Makes the running request deliver its output and yield at its next safepoint.
  void RequestYield();
  // Thread-safe. Ends the started request at its next safepoint, with this status and message.
  // A suspended request must be resumed to notice. Start forgets any earlier call.
  void Interrupt(Status status, std::string message);

  // Between requests: a voluntary collection.
  void Collect();
  // Thread-safe. The figures as of the last yield or the end of the last request.
  MemoryStatistics statistics() const;
  // Thread-safe. The blocks that hold its objects.
  BlockMap Map() const;

  // Thread-safe. These know the names as they were after the last form that finished.
  std::vector<std::string> Complete(std::string_view prefix) const;  // Sorted.
  std::optional<std::string> Describe(std::string_view name) const;
  std::optional<Location> FindDefinition(std::string_view name) const;  // In the user's own code.
  // Thread-safe. Whether program text reads to its end.
  static Completeness CheckComplete(std::string_view source);

 private:
  class Parts;

  std::unique_ptr<Parts> parts_;
};

}  // namespace tarry

#endif  // INTERPRETER_SESSION_H_
