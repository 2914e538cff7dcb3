// Shows a request's output as it comes and then its outcome, or keeps all for one JSON object.

#ifndef CLI_EVAL_REQUEST_PRINTER_H_
#define CLI_EVAL_REQUEST_PRINTER_H_

#include <cstdint>
#include <string>

#include "proto/tarry.pb.h"

namespace tarry::cli {

class RequestPrinter {
 public:
  enum Style : std::uint8_t {
    kValues,  // The output, and then the values as Scheme prints them.
    kData,    // The values as JSON. The output goes to standard error, to keep out of their way.
    kObject,  // The object of --json.
  };

  explicit RequestPrinter(Style style) : style_(style) {}

  void Show(const v1::Event& event);
  // Returns the exit code.
  int Conclude(const v1::Outcome& outcome);

 private:
  void Print(const std::string& text);

  const Style style_;
  std::string output_;
  std::string error_output_;
  bool mid_line_ = false;  // On the stream that takes the program's output.
  int write_error_ = 0;
};

}  // namespace tarry::cli

#endif  // CLI_EVAL_REQUEST_PRINTER_H_
