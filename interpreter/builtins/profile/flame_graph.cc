// Draws flame graphs: a box for each call, under its caller, and as wide as its share of the cost.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <sstream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "interpreter/builtins/display/markup.h"
#include "interpreter/builtins/profile/report.h"

namespace tarry::builtins {
namespace {

using profile::Cost;
using profile::Measure;
using profile::Profile;

using Kind = profile::Procedure::Kind;

// In pixels.
constexpr double kWidth = 860;
constexpr double kMargin = 10;
constexpr double kRow = 19;
constexpr double kLetter = 7.3;
constexpr double kBaseline = 13;
constexpr double kPadding = 3;
constexpr double kNarrowest = 2;
constexpr double kHeapBar = 4;

constexpr int kDeepest = 40;
constexpr std::size_t kMostBoxes = 1000;
constexpr std::size_t kFewestLetters = 3;

constexpr auto kUserColours =
    std::to_array<std::string_view>({"#f6b26b", "#f9cb7c", "#f4a582", "#fdd9a0", "#f0c05a"});
constexpr std::string_view kBuiltinColour = "#a9d1ee";
constexpr std::string_view kRuntimeColour = "#d0d0d0";
constexpr std::string_view kHeapColour = "#b2182b";

std::string Pixels(double length) {
  const auto tenths = std::lround(length * 10);
  return std::to_string(tenths / 10) + '.' + std::to_string(tenths % 10);
}

// The calls of one procedure by one path, from whichever lines.
struct Box {
  std::uint32_t procedure = 0;
  std::size_t parent = 0;
  Cost total;
  std::map<std::uint32_t, std::size_t> children;  // By procedure.
};

std::vector<Box> MergeLines(const Profile& profile) {
  std::vector<Box> boxes(1);
  std::vector<std::size_t> box_of(profile.nodes.size());
  for (std::size_t i = 1; i < profile.nodes.size(); ++i) {
    const profile::Node& node = profile.nodes[i];
    const std::size_t parent = box_of[node.parent];
    box_of[i] =
        boxes[parent].children.try_emplace(node.location.procedure, boxes.size()).first->second;
    if (box_of[i] == boxes.size()) boxes.push_back({node.location.procedure, parent});
    boxes[box_of[i]].total += node.self;
  }
  for (std::size_t i = boxes.size() - 1; i > 0; --i) boxes[boxes[i].parent].total += boxes[i].total;
  return boxes;
}

class Drawing {
 public:
  explicit Drawing(const Profile& profile) : profile_(profile), boxes_(MergeLines(profile)) {}

  std::string Draw() && {
    std::istringstream totals(DescribeTotals(profile_));
    for (std::string line; std::getline(totals, line);) AddLine(line, "");
    AddGraph("Time", &Cost::nanoseconds);
    AddGraph("Allocation (a red bar is the part that reached the heap)", &Cost::allocated_bytes);
    const std::string width = Pixels(kWidth + (2 * kMargin));
    const std::string height = Pixels(bottom_ + kMargin);
    return R"(<svg xmlns="http://www.w3.org/2000/svg" width=")" + width + "\" height=\"" + height +
           "\" viewBox=\"0 0 " + width + ' ' + height +
           R"(" font-family="monospace" font-size="12" fill="#222">)"
           R"(<rect width="100%" height="100%" fill="#fff"/>)" +
           body_ + "</svg>\n";
  }

 private:
  void AddText(double x, double y, std::string_view text, std::string_view attributes) {
    body_ += "<text x=\"" + Pixels(x) + "\" y=\"" + Pixels(y + kBaseline) + '"' +
             std::string(attributes) + '>' + display::Escape(text, "tspan") + "</text>";
  }

  void AddLine(std::string_view text, std::string_view attributes) {
    AddText(kMargin, bottom_, text, attributes);
    bottom_ += kRow;
  }

  void AddRectangle(double x, double y, double width, double height, std::string_view colour) {
    body_ += "<rect x=\"" + Pixels(x) + "\" y=\"" + Pixels(y) + "\" width=\"" + Pixels(width) +
             "\" height=\"" + Pixels(height) + "\" fill=\"" + std::string(colour) + "\"/>";
  }

  void AddGraph(std::string_view title, Measure measure) {
    if (boxes_.front().total.*measure == 0) return;
    measure_ = measure;
    box_count_ = 0;
    bottom_ += kRow / 2;
    AddLine(title, R"( font-weight="bold")");
    AddChildren(boxes_.front(), kMargin, bottom_, 0);
  }

  double ShareOf(std::uint64_t cost) const {
    return static_cast<double>(cost) / static_cast<double>(boxes_.front().total.*measure_);
  }

  // The widest first.
  void AddChildren(const Box& parent, double x, double y, int depth) {
    std::vector<const Box*> children;
    for (const auto& [procedure, index] : parent.children) children.push_back(&boxes_[index]);
    std::ranges::stable_sort(children, std::ranges::greater(),
                             [this](const Box* box) { return box->total.*measure_; });
    for (const Box* box : children) {
      const double width = kWidth * ShareOf(box->total.*measure_);
      if (width < kNarrowest || ++box_count_ > kMostBoxes) return;
      AddBox(*box, x, y, width - 1);
      if (depth < kDeepest) AddChildren(*box, x, y + kRow, depth + 1);
      x += width;
    }
  }

  void AddBox(const Box& box, double x, double y, double width) {
    const profile::Procedure& procedure = profile_.procedures[box.procedure];
    const std::string place = profile_.lines[procedure.line].Place();
    const std::string share = FormatPart(box.total.*measure_, boxes_.front().total.*measure_);
    std::string_view colour = procedure.kind == Kind::kBuiltin ? kBuiltinColour : kRuntimeColour;
    if (procedure.kind == Kind::kUser) colour = kUserColours[box.procedure % kUserColours.size()];

    const std::string full = procedure.name + (place.empty() ? "" : ' ' + place) + ' ' + share;
    body_ += "\n<g><title>" + display::Escape(full, "tspan") + "</title>";
    AddRectangle(x, y, width, kRow - 1, colour);
    if (measure_ == &Cost::allocated_bytes && box.total.heap_bytes != 0) {
      AddRectangle(x, y + kRow - 1 - kHeapBar,
                   std::clamp(kWidth * ShareOf(box.total.heap_bytes), 1.0, width), kHeapBar,
                   kHeapColour);
    }
    const auto letters = static_cast<std::size_t>(std::max(width - (2 * kPadding), 0.0) / kLetter);
    if (letters >= kFewestLetters) {
      std::string label = display::Shorten(procedure.name, letters);
      for (const std::string& longer : {procedure.name + ' ' + share, full}) {
        if (display::Columns(longer) <= letters) label = longer;
      }
      AddText(x + kPadding, y, label, "");
    }
    body_ += "</g>";
    bottom_ = std::max(bottom_, y + kRow);
  }

  const Profile& profile_;
  const std::vector<Box> boxes_;
  std::string body_;
  double bottom_ = kMargin;
  // Of the graph that is being drawn.
  Measure measure_ = nullptr;
  std::size_t box_count_ = 0;
};

}  // namespace

std::string DrawFlameGraphs(const Profile& profile) { return Drawing(profile).Draw(); }

}  // namespace tarry::builtins
