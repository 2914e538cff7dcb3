// A request's standard streams. Merges small writes, keeps the order of the two output streams,
// and enforces the limit on output.

#ifndef INTERPRETER_RUNTIME_CONSOLE_H_
#define INTERPRETER_RUNTIME_CONSOLE_H_

#include <cstddef>
#include <string>
#include <string_view>

#include "interpreter/runtime/host.h"

namespace tarry::runtime {

class Console {
 public:
  // `limit_name` is what the host calls that limit.
  void Open(Host& host, std::size_t output_limit, std::string_view limit_name = "");
  // Delivers what is left. Until the next Open, output is dropped and input is at its end.
  void Close();

  // `text` is whole characters. Throws Abort at the limit, after writing what fits.
  void Write(Stream stream, std::string_view text);
  // Both of its forms count as output. Throws Abort, and shows nothing, if they do not fit.
  void Show(const RichOutput& output);
  void Flush();
  // The next piece of input, which may end inside a character. Empty means end of file.
  std::string Read();
  bool InputReady();
  // Delivers the output so far, and then does as Host::CallBack.
  CallbackReply CallBack(std::string_view name, std::string_view arguments);

 private:
  [[noreturn]] void FailAtLimit() const;

  Host* host_ = nullptr;
  Stream stream_ = Stream::kOutput;
  bool by_lines_ = false;
  std::string pending_;
  std::size_t written_ = 0;
  std::size_t limit_ = 0;
  std::string_view limit_name_;
};

}  // namespace tarry::runtime

#endif  // INTERPRETER_RUNTIME_CONSOLE_H_
