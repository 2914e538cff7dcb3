#include "tests/fuzz/targets.h"

#include <google/protobuf/stubs/logging.h>

#include <array>
#include <chrono>
#include <optional>
#include <stdexcept>
#include <utility>
#include <vector>

#include "server/nrepl/bencode.h"
#include "tests/interpreter/image/seal.h"
#include "tests/interpreter/image/traveller.h"
#include "tests/interpreter/watchdog.h"
#include "util/raw_json.h"
#include "util/text.h"

namespace tarry {
namespace {

constexpr Limits kLimits = {.memory_bytes = 8 << 20,
                            .output_bytes = 1 << 20,
                            .printed_value_bytes = 1 << 12,
                            .integer_bits = 1 << 14,
                            .history_requests = 4};

struct Keyboard : Host {
  void Write(Stream /*stream*/, std::string_view /*text*/) override {}
  // In two pieces, so that some token lies across them.
  std::string Read() override {
    const std::size_t count = std::exchange(is_first, false) ? (rest.size() + 1) / 2 : rest.size();
    return std::string(std::exchange(rest, rest.substr(count)).substr(0, count));
  }

  std::string_view rest;
  bool is_first = true;
};

std::string InternalErrorOf(const Outcome& outcome) {
  const bool is_internal =
      outcome.failure && outcome.failure->message.starts_with("internal error");
  return is_internal ? outcome.failure->message : "";
}

// Only a read error may come of it, and what is read prints as text that reads the same.
std::string Reader(std::string_view input) {
  static Traveller traveller;
  static const std::string kFaultInDefining = traveller.Run(R"(
    (define (text-of datum) (let ((port (open-output-string))) (write-shared datum port) (get-output-string port)))
    (define (read-all)
      (let ((datum (guard (fault ((read-error? fault) (eof-object))) (read))))
        (unless (eof-object? datum)
          (let* ((text (text-of datum)) (again (text-of (read (open-input-string text)))))
            (unless (string=? text again) (error "it changes" text again)))
          (read-all)))))");
  Session::CheckComplete(input);
  Keyboard keyboard;
  keyboard.rest = input;
  const Outcome outcome =
      traveller.session().Evaluate({.source = "(read-all)", .limits = kLimits}, keyboard);
  return outcome.status == Status::kError ? outcome.failure->report : kFaultInDefining;
}

// Every procedure compiles, called or not. The session that is left can be saved, loaded and
// undone.
std::string Compiler(std::string_view input) {
  static Traveller traveller;
  traveller.limits = kLimits;
  Keyboard keyboard;
  for (const bool lists : {true, false}) {
    const Outcome outcome = EvaluateWithin(
        std::chrono::milliseconds(100), traveller.Renew(),
        {.source = std::string(input), .limits = kLimits, .lists_assembly = lists}, keyboard);
    if (std::string fault = InternalErrorOf(outcome); !fault.empty()) return fault;
  }
  const std::string image = traveller.Save();
  traveller.session().Evaluate({.limits = kLimits, .undo_to = 0}, keyboard);
  traveller.session().Collect();
  if (std::string answer = traveller.Run("42"); answer != "42") return answer;
  const Outcome loaded = traveller.Load(image);
  return loaded.status == Status::kError ? loaded.failure->message : "";
}

// The messages, written out again, and then a mark if the stream is malformed.
std::string Decoded(std::string_view input, std::size_t piece_bytes) {
  server::nrepl::MessageReader reader;
  std::string all;
  try {
    for (std::size_t start = 0; start < input.size(); start += piece_bytes) {
      reader.Add(input.substr(start, piece_bytes));
      while (const std::optional<server::nrepl::Message> message = reader.Next(1024)) {
        for (const auto& [key, value] : *message) {
          all += key + value.bytes + std::string(TextOf(*message, key).value_or("")) +
                 std::to_string(IntegerOf(*message, key).value_or(0));
        }
      }
    }
  } catch (const server::nrepl::Malformed&) {
    all += '!';
  }
  return all;
}

std::string Bencode(std::string_view input) {
  const std::string whole = Decoded(input, input.size());
  if (Decoded(input, 1) != whole || Decoded(input, 7) != whole) return "it depends on the pieces";
  const server::nrepl::Encoded text = server::nrepl::Text(input);
  server::nrepl::MessageReader reader;
  reader.Add(server::nrepl::Dictionary({{"text", text}}).bytes);
  const std::optional<server::nrepl::Message> message = reader.Next(2 * text.bytes.size() + 16);
  return message && message->at("text").bytes == text.bytes ? "" : "text does not come back";
}

// The envelope of a request by HTTP or MCP. Each part of valid JSON is valid by itself.
std::string Envelope(std::string_view input) {
  using util::RawJson;
  if (RawJson::Parse(util::QuoteJson(input)).String() != util::ToValidUtf8(input)) {
    return "text does not come back";
  }
  std::vector<RawJson> parts;
  try {
    parts.push_back(RawJson::Parse(input));
    for (std::size_t index = 0; index < parts.size() && index < 100; ++index) {
      const RawJson part = parts[index];
      if (part.kind() == RawJson::kString) part.String();
      if (part.kind() == RawJson::kArray) {
        for (const RawJson item : part.Items()) parts.push_back(item);
      } else if (part.kind() == RawJson::kObject) {
        for (const auto& member : part.Members()) parts.push_back(member.second);
      }
    }
  } catch (const std::invalid_argument&) {
    // The parts that were found until then must still be whole.
  }
  for (const RawJson part : parts) {
    if (RawJson::Parse(part.text()).text() != part.text()) return "a part has space around it";
  }
  return "";
}

// Checksums are mended, or no change would get past them. An image that loads can be collected,
// and saved again. Its code is not run: docs/images.md says why.
std::string Image(std::string_view input) {
  const google::protobuf::LogSilencer silence;
  static Traveller traveller({.stress_period = 1 << 30});
  traveller.limits = kLimits;
  image::v1::Image whole;
  const bool is_message = whole.ParseFromString(std::string(input));
  if (traveller.Load(is_message ? Sealed(whole) : std::string(input)).failure) return "";
  traveller.session().Collect();
  const Outcome saved = traveller.session().Save({[](std::string_view) {}});
  return saved.failure ? saved.failure->message : "";
}

// Only a read error may come of it, however the port's pieces fall.
std::string FaultInReading(Traveller& traveller, const std::string& source,
                           std::string_view input) {
  Keyboard keyboard;
  keyboard.rest = input;
  const Outcome outcome = traveller.session().Evaluate(
      {.source = "(guard (fault ((read-error? fault) #f)) " + source + ")", .limits = kLimits},
      keyboard);
  return outcome.status == Status::kError ? outcome.failure->report : "";
}

// What comes back from a call comes back the same from a second, in each format.
std::string Json(std::string_view input) {
  static Traveller traveller;
  for (const DataFormat format : {DataFormat::kJson, DataFormat::kTaggedJson}) {
    const auto echo = [format](std::string json) {
      Request request{.limits = kLimits, .data_format = format, .prints_values = false};
      request.call = {"values", {{std::move(json), format}}};
      return traveller.session().Evaluate(std::move(request), traveller);
    };
    const Outcome first = echo(std::string(input));
    if (first.failure) {
      const std::string& message = first.failure->message;
      if (message.find("cannot be read as JSON: line ") == std::string::npos) return message;
    } else if (first.data[0].find("$opaque") == std::string::npos &&
               echo(first.data[0]).data != first.data) {
      return "it changes: " + first.data[0];
    }
  }
  return FaultInReading(traveller, "(do () ((eof-object? (read-json))))", input);
}

// Streaming gives the same rows, and text that is written out again reads the same.
std::string Csv(std::string_view input) {
  static Traveller traveller;
  static const std::string kFaultInDefining = traveller.Run(R"(
    (define (check-sheet)
      (let* ((text (let ((text (read-string 100000))) (if (string? text) text "")))
             (entries (lambda (rows) (map hash-table->alist rows)))
             (rows (string->csv text 'ragged #t))
             (streamed (reverse (csv-fold cons '() (open-input-string text) 'ragged #t)))
             (cells (string->csv text 'header #f 'numbers #f))
             (written (string-append "sep=,\n" (csv->string cells))))
        (unless (equal? (entries rows) (entries streamed)) (error "streaming differs" text))
        (unless (equal? (guard (fault (#t fault)) (string->csv written 'header #f 'numbers #f))
                        cells)
          (error "it changes" text written)))))");
  return kFaultInDefining + FaultInReading(traveller, "(check-sheet)", input);
}

constexpr auto kTargets = std::to_array<FuzzTarget>({{"bencode", Bencode},
                                                     {"compiler", Compiler},
                                                     {"csv", Csv},
                                                     {"envelope", Envelope},
                                                     {"image", Image},
                                                     {"json", Json},
                                                     {"reader", Reader}});

}  // namespace

std::span<const FuzzTarget> FuzzTargets() { return kTargets; }

}  // namespace tarry
