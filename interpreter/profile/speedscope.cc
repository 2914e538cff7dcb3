#include "interpreter/profile/speedscope.h"

#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <string_view>
#include <tuple>
#include <utility>

#include "util/raw_json.h"

namespace tarry::profile {
namespace {

struct View {
  std::string_view name;
  std::string_view unit;
  Measure measure;
};

constexpr auto kViews = std::to_array<View>({{"Time", "nanoseconds", &Cost::nanoseconds},
                                             {"Allocated", "bytes", &Cost::allocated_bytes},
                                             {"Reached the heap", "bytes", &Cost::heap_bytes}});

void AddElement(std::string& list, const std::string& element) {
  list += (list.empty() ? "" : ",") + element;
}

class Writer {
 public:
  explicit Writer(const Profile& profile) : profile_(profile) {}

  std::string Write() && {
    for (const bool by_line : {false, true}) {
      for (const View& view : kViews) AddView(view, by_line);
    }
    return R"({"$schema":"https://www.speedscope.app/file-format-schema.json","exporter":"tarry",)"
           "\n\"shared\":{\"frames\":[" +
           frames_ + "]},\n\"profiles\":[" + views_ + "]}\n";
  }

 private:
  std::size_t FrameOf(const Node& node, bool by_line) {
    const Procedure& procedure = profile_.ProcedureOf(node);
    const std::uint32_t line_index = by_line ? node.location.line : procedure.line;
    const auto [known, is_new] = frame_numbers_.try_emplace(
        {node.location.procedure, line_index, by_line}, frame_numbers_.size());
    if (!is_new) return known->second;
    const SourceLine& line = profile_.lines[line_index];
    const bool shows_line = line.number != 0 && (by_line || procedure.name == "lambda");
    std::string frame =
        "\n{\"name\":" + util::QuoteJson(procedure.name + (shows_line ? ' ' + line.Place() : ""));
    if (line.number != 0) {
      frame +=
          ",\"file\":" + util::QuoteJson(line.file) + ",\"line\":" + std::to_string(line.number);
    }
    AddElement(frames_, frame + '}');
    return known->second;
  }

  // Its frames, from the root on.
  std::string StackOf(const Node& node, bool by_line) {
    const std::string outer =
        node.parent == 0 ? "" : StackOf(profile_.nodes[node.parent], by_line) + ',';
    return outer + std::to_string(FrameOf(node, by_line));
  }

  void AddView(const View& view, bool by_line) {
    std::string samples;
    std::string weights;
    std::uint64_t sum = 0;
    for (const Node& node : profile_.nodes) {
      const std::uint64_t weight = node.self.*view.measure;
      if (weight == 0) continue;
      AddElement(samples, '[' + StackOf(node, by_line) + ']');
      AddElement(weights, std::to_string(weight));
      sum += weight;
    }
    if (sum == 0 && !views_.empty()) return;
    const std::string name = std::string(view.name) + (by_line ? ", by line" : "");
    AddElement(views_, "\n{\"type\":\"sampled\",\"name\":" + util::QuoteJson(name) +
                           ",\"unit\":" + util::QuoteJson(view.unit) +
                           R"(,"startValue":0,"endValue":)" + std::to_string(sum) +
                           ",\"samples\":[" + samples + "],\"weights\":[" + weights + "]}");
  }

  const Profile& profile_;
  std::map<std::tuple<std::uint32_t, std::uint32_t, bool>, std::size_t> frame_numbers_;
  std::string frames_;
  std::string views_;
};

}  // namespace

std::string ToSpeedscope(const Profile& profile) { return Writer(profile).Write(); }

}  // namespace tarry::profile
