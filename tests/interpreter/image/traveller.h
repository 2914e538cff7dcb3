// A session that can be moved, through an image, to an engine with other addresses and seeds.

#ifndef TESTS_INTERPRETER_IMAGE_TRAVELLER_H_
#define TESTS_INTERPRETER_IMAGE_TRAVELLER_H_

#include <array>
#include <cstddef>
#include <fstream>
#include <memory>
#include <span>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

#include "interpreter/session.h"

namespace tarry {

inline std::string ContentsOf(const std::string& path) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  return text.str();
}

// It gives a little at a time, as a pipe might.
inline ImageReader ReaderOf(std::string_view image) {
  return [image](std::span<char> into) mutable {
    const std::size_t count = image.copy(into.data(), std::min<std::size_t>(into.size(), 50'000));
    image.remove_prefix(count);
    return count;
  };
}

class Traveller : public Host {
 public:
  explicit Traveller(SessionOptions options = {}) : options_(std::move(options)) { Renew(); }

  void Write(Stream stream, std::string_view text) override {
    (stream == Stream::kError ? errors : output) += text;
  }
  std::string Read() override { return {}; }

  Session& session() { return *session_; }
  Session& Renew() {
    static std::array<Engine, 2> engines;
    session_ = std::make_unique<Session>(engines[++moves_ % engines.size()], options_);
    return *session_;
  }

  // The values, or else the report of the failure.
  std::string Run(std::string source, std::string file_name = "<eval>") {
    const Outcome outcome = session_->Evaluate(
        {.source = std::move(source), .file_name = std::move(file_name), .limits = limits}, *this);
    if (outcome.failure) return outcome.failure->report;
    std::string values;
    for (const std::string& value : outcome.values) values += (values.empty() ? "" : " ") + value;
    return values;
  }

  std::string Save(std::string attachment = {}) {
    std::string image;
    saved = Succeeded(session_->Save(
        {[&image](std::string_view bytes) { image += bytes; }, std::move(attachment)}));
    return image;
  }
  Outcome Load(std::string_view image) { return Renew().Load({ReaderOf(image), limits}); }
  Outcome Move() { return Succeeded(Load(Save())); }

  // Runs a text a few lines at a time, and moves after those that define or import something.
  // Returns what failed.
  std::string RunMoving(const std::string& text, const std::string& file_name) {
    std::istringstream lines(text);
    std::string forms;
    for (std::string line; std::getline(lines, line);) {
      forms += line + '\n';
      if (Session::CheckComplete(forms) != Completeness::kComplete) continue;
      const Outcome outcome = session_->Evaluate({.source = forms, .file_name = file_name}, *this);
      if (outcome.failure) return outcome.failure->report;
      if (forms.starts_with("(define") || forms.starts_with("(import")) Move();
      forms.clear();
    }
    return forms;
  }

  Limits limits;
  Outcome saved;
  std::string output;
  std::string errors;

 private:
  static Outcome Succeeded(Outcome outcome) {
    if (outcome.failure) throw std::runtime_error(outcome.failure->message);
    return outcome;
  }

  SessionOptions options_;
  std::unique_ptr<Session> session_;
  std::size_t moves_ = 0;
};

}  // namespace tarry

#endif  // TESTS_INTERPRETER_IMAGE_TRAVELLER_H_
