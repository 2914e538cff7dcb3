#include "cli/eval/request_printer.h"

#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "cli/common/report.h"
#include "client/options.h"
#include "proto/json.h"
#include "util/files.h"

namespace tarry::cli {

void RequestPrinter::Show(const v1::Event& event) {
  if (event.has_gap()) {
    return PrintReport("tarry: some output was lost while the connection was down");
  }
  const std::string& output = event.has_display() ? event.display().text() : event.output();
  if (style_ == kObject) {
    output_ += output;
    error_output_ += event.error_output();
  } else if (output.empty()) {
    util::WriteAll(STDERR_FILENO, event.error_output());
  } else if (style_ == kData) {
    util::WriteAll(STDERR_FILENO, output);
    mid_line_ = !output.ends_with('\n');
  } else {
    Print(output);
  }
}

int RequestPrinter::Conclude(const v1::Outcome& outcome) {
  if (outcome.has_rollback()) PrintReport("tarry: " + outcome.rollback().message());
  if (style_ == kObject) {
    Print(proto::OutcomeToJson(outcome, output_, error_output_) + '\n');
  } else {
    if (style_ == kData && mid_line_) {
      util::WriteAll(STDERR_FILENO, "\n");
      mid_line_ = false;
    }
    for (const std::string& value : style_ == kData ? outcome.data() : outcome.values()) {
      Print((mid_line_ ? "\n" : "") + value + '\n');
    }
    if (outcome.has_error() && !outcome.has_exit_code()) {
      const bool shares_the_line = mid_line_ && isatty(STDOUT_FILENO) == 1;
      PrintReport((shares_the_line ? "\n" : "") + outcome.error().report());
    }
  }
  if (write_error_ != 0) {
    PrintReport("tarry: cannot write the output: " + std::generic_category().message(write_error_));
    return kEvaluationFailed;
  }
  if (outcome.has_exit_code()) return outcome.exit_code();
  return outcome.status() == v1::Outcome::STATUS_OK ? kSuccess : kEvaluationFailed;
}

void RequestPrinter::Print(const std::string& text) {
  if (!util::WriteAll(STDOUT_FILENO, text)) write_error_ = errno;
  mid_line_ = !text.ends_with('\n');
}

}  // namespace tarry::cli
