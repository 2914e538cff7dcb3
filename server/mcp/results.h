// What a tool gives back. A model pays for each byte, so every part of a result is bounded.

#ifndef SERVER_MCP_RESULTS_H_
#define SERVER_MCP_RESULTS_H_

#include <cstdint>
#include <string>
#include <string_view>

#include "proto/tarry.pb.h"
#include "util/raw_json.h"

namespace tarry::server::mcp {

// The start and the end of a text of any length, which may come in pieces.
class Excerpt {
 public:
  Excerpt() = default;
  explicit Excerpt(std::string_view text) { Add(text); }

  void Add(std::string_view piece);
  // With a note of how much is left out between the two, if anything is.
  std::string Text() const;

 private:
  std::string start_;
  std::string end_;
  std::uint64_t bytes_ = 0;
};

util::JsonObject TextResult(const Excerpt& text);
inline util::JsonObject TextResult(std::string_view text) { return TextResult(Excerpt(text)); }
util::JsonObject ErrorResult(std::string_view text);
// For a request that has ended: text as a REPL would show it, and the same as structured content.
util::JsonObject OutcomeResult(const std::string& session, const v1::Outcome& outcome,
                               const Excerpt& output, const Excerpt& error_output);

}  // namespace tarry::server::mcp

#endif  // SERVER_MCP_RESULTS_H_
