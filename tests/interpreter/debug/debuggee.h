// A session, with a host that lets a test steer its requests one command at a time.

#ifndef TESTS_INTERPRETER_DEBUG_DEBUGGEE_H_
#define TESTS_INTERPRETER_DEBUG_DEBUGGEE_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "interpreter/debugging.h"
#include "interpreter/session.h"

namespace tarry::tests {

class Debuggee : public Host, public DebugHost {
 public:
  using Kind = DebugCommand::Kind;

  Debuggee(Engine& engine, const SessionOptions& options) : session(engine, options) {}
  ~Debuggee() override {
    if (pause) Interrupt();
  }

  // An ordinary request. Like the next two, it gives Where().
  std::string Run(std::string source, std::string file = "<eval>") {
    return Start({.source = std::move(source), .file_name = std::move(file)});
  }
  std::string Debug(std::string source, DebugOptions options) {
    options.host = this;
    return Start({.source = std::move(source),
                  .file_name = "main.scm",
                  .debug = std::make_shared<const DebugOptions>(std::move(options))});
  }
  std::string Go(const DebugCommand& command) {
    const DebugAnswer answer = Do(command);
    return answer.error ? "refused: " + *answer.error : Where();
  }
  std::string Go(Kind kind) { return Go({.kind = kind}); }
  std::string Start(Request request) {
    request.limits = limits;
    outcome.reset();
    must_end_ = false;
    session.Start(std::move(request), *this);
    Settle();
    return Where();
  }
  void Interrupt() {
    must_end_ = true;
    RepeatInterrupt();
    Settle();
  }

  DebugAnswer Do(const DebugCommand& command) {
    if (!pause) throw std::logic_error("not paused, but " + Where());
    command_ = command;
    Settle();
    return answer_;
  }

  // "f:3" if it is paused in f at line 3, and otherwise "=> " and its value or its error.
  std::string Where() const {
    if (pause) return TextOf(pause->location);
    if (outcome->failure) return "=> error: " + outcome->failure->message;
    return outcome->values.empty() ? "=>" : "=> " + outcome->values[0];
  }
  std::string Frames() {
    std::string text;
    for (const DebugFrame& frame : Do({.kind = Kind::kFrames}).frames) {
      text += (text.empty() ? "" : " ") + TextOf(frame.location);
    }
    return text;
  }
  std::string Locals(std::size_t frame = 0) {
    return Children(Do({.kind = Kind::kFrames, .start = frame, .count = 1}).frames.at(0).locals);
  }
  std::string Children(std::uint64_t reference, std::size_t start = 0, std::size_t count = 0) {
    return TextOf(
        Do({.kind = Kind::kVariables, .reference = reference, .start = start, .count = count}));
  }
  std::string Evaluate(std::string source, std::optional<std::size_t> frame = 0) {
    const DebugAnswer answer =
        Do({.kind = Kind::kEvaluate, .frame = frame, .source = std::move(source)});
    return answer.error ? "error: " + *answer.error : answer.variables.at(0).value;
  }

  static std::string TextOf(const Location& location) {
    return location.procedure + ":" + std::to_string(location.line);
  }
  static std::string TextOf(const DebugAnswer& answer) {
    std::string text = answer.error.value_or("");
    for (const DebugVariable& variable : answer.variables) {
      text += (text.empty() ? "" : " ") + variable.name + "=" + variable.value;
    }
    return text;
  }

  Session session;
  Limits limits = {.history_requests = 8};
  std::optional<Pause> pause;
  std::optional<Outcome> outcome;
  std::string output;
  std::vector<std::string> input;  // Its pieces. The next is first.
  int callbacks = 0;
  // The request finds this once it has written anything,
  std::optional<DebugCommand> command_after_output;
  // or is interrupted then.
  std::optional<Status> interrupt_after_output;

 private:
  void Settle() {
    do {
      outcome = session.Resume();
    } while (!outcome && !is_waiting_);
    if (outcome) pause.reset();
  }

  void Write(Stream /*stream*/, std::string_view text) override {
    output += text;
    if (const auto status = std::exchange(interrupt_after_output, std::nullopt)) {
      session.Interrupt(*status, "stopped by the test");
    }
  }
  bool WantsLines() override { return true; }
  std::string Read() override {
    if (input.empty()) return "";
    std::string piece = std::move(input.front());
    input.erase(input.begin());
    return piece;
  }
  CallbackReply CallBack(std::string_view /*name*/, std::string_view /*arguments*/) override {
    return {{std::to_string(100 * ++callbacks)}};
  }

  void Paused(const Pause& at) override { pause = at; }
  std::optional<DebugCommand> NextCommand() override {
    is_waiting_ = true;
    session.Suspend();
    is_waiting_ = false;
    return std::exchange(command_, std::nullopt);
  }
  void Answer(DebugAnswer answer, bool resumes) override {
    answer_ = std::move(answer);
    if (resumes) pause.reset();
  }
  void RepeatInterrupt() override {
    if (must_end_) session.Interrupt(Status::kInterrupted, "interrupted");
  }
  std::optional<DebugCommand> PollCommand() override {
    return output.empty() ? std::nullopt : std::exchange(command_after_output, std::nullopt);
  }

  std::optional<DebugCommand> command_;
  DebugAnswer answer_;
  bool is_waiting_ = false;
  bool must_end_ = false;
};

}  // namespace tarry::tests

#endif  // TESTS_INTERPRETER_DEBUG_DEBUGGEE_H_
