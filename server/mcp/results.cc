#include "server/mcp/results.h"

#include <algorithm>
#include <vector>

#include "proto/json.h"
#include "util/utf8.h"

namespace tarry::server::mcp {
namespace {

using util::JsonArray;
using util::JsonObject;

constexpr std::size_t kStartBytes = 12 << 10;
constexpr std::size_t kEndBytes = 4 << 10;

JsonObject Result(std::string_view text, bool is_error) {
  const JsonObject block = JsonObject().AddString("type", "text").AddString("text", text);
  return JsonObject()
      .Add("content", JsonArray({block.Text()}))
      .Add("isError", is_error ? "true" : "false");
}

void AddLines(std::string& text, const std::string& lines) {
  if (!text.empty() && !text.ends_with('\n') && !lines.empty()) text += '\n';
  text += lines;
}

using Texts = google::protobuf::RepeatedPtrField<std::string>;

std::string OnePerLine(const Texts& values) {
  Excerpt all;
  for (int index = 0; index < values.size(); ++index) {
    if (index > 0) all.Add("\n");
    all.Add(values[index]);
  }
  return all.Text();
}

bool AreShort(const Texts& values) {
  std::size_t bytes = 0;
  for (const std::string& value : values) bytes += value.size() + 1;
  return bytes <= kStartBytes + kEndBytes;
}

JsonObject ErrorJson(const v1::Error& error) {
  return JsonObject()
      .AddString("message", Excerpt(error.message()).Text())
      .AddString("file", error.location().file())
      .Add("line", std::to_string(error.location().line()))
      .Add("column", std::to_string(error.location().column()))
      .AddString("report", Excerpt(error.report()).Text());
}

}  // namespace

void Excerpt::Add(std::string_view piece) {
  bytes_ += piece.size();
  const std::size_t room = std::min(kStartBytes - start_.size(), piece.size());
  start_ += piece.substr(0, room);
  piece.remove_prefix(room);
  end_ += piece.substr(piece.size() - std::min(piece.size(), kEndBytes));
  if (end_.size() > kEndBytes) end_.erase(0, end_.size() - kEndBytes);
}

std::string Excerpt::Text() const {
  if (bytes_ == start_.size() + end_.size()) return start_ + end_;
  // Both cuts fall between characters.
  const std::string_view start = util::TruncateUtf8(start_, start_.size() - 1);
  const std::string end(std::ranges::find_if_not(end_, util::IsContinuation), end_.end());
  return std::string(start) + "\n[... " + std::to_string(bytes_ - start.size() - end.size()) +
         " bytes left out ...]\n" + end;
}

JsonObject TextResult(const Excerpt& text) { return Result(text.Text(), false); }
JsonObject ErrorResult(std::string_view text) { return Result(Excerpt(text).Text(), true); }

JsonObject OutcomeResult(const std::string& session, const v1::Outcome& outcome,
                         const Excerpt& output, const Excerpt& error_output) {
  // A call of a procedure has data, but no printed values.
  const std::string values =
      OnePerLine(outcome.values().empty() ? outcome.data() : outcome.values());
  std::string text = outcome.rollback().message();
  AddLines(text, output.Text());
  AddLines(text, error_output.Text());
  AddLines(text, values);
  AddLines(text, Excerpt(outcome.error().report()).Text());
  if (text.empty()) text = "Done, with no value or output.";

  JsonObject fields;
  fields.AddString("status", proto::StatusName(outcome.status()));
  std::vector<std::string> printed;
  if (AreShort(outcome.values()) && (!outcome.values().empty() || AreShort(outcome.data()))) {
    for (const std::string& value : outcome.values()) printed.push_back(util::QuoteJson(value));
  } else {
    printed.push_back(util::QuoteJson(values));
  }
  fields.Add("values", JsonArray(printed));
  // Cut short, it would not be JSON.
  if (AreShort(outcome.data())) {
    fields.Add("data", JsonArray({outcome.data().begin(), outcome.data().end()}));
  }
  fields.AddString("stdout", output.Text()).AddString("stderr", error_output.Text());
  fields.Add("error", outcome.has_error() ? ErrorJson(outcome.error()).Text() : "null");
  fields.AddString("session", session).Add("number", std::to_string(outcome.number()));
  if (outcome.has_rollback()) fields.AddString("rollback", outcome.rollback().message());
  return Result(text, outcome.status() != v1::Outcome::STATUS_OK).Add("structuredContent", fields);
}

}  // namespace tarry::server::mcp
