#include "interpreter/builtins/display/table.h"

#include <algorithm>
#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "interpreter/builtins/display/columns.h"
#include "interpreter/builtins/display/elements.h"
#include "interpreter/numbers/number.h"

namespace tarry::builtins::display {
namespace {

using runtime::Context;

constexpr std::size_t kGap = 2;

// A row calls its visitor with each cell, and rows call theirs with each row. An empty cell is
// kUnbound.
using CellVisitor = std::function<void(Value)>;
using Row = std::function<void(const CellVisitor&)>;
using RowVisitor = std::function<void(const Row&)>;
using Rows = std::function<void(const RowVisitor&)>;

// It prints each cell twice, once to measure it, and so keeps none.
class Table {
 public:
  Table(Context& context, Page& text, Page& html)
      : context_(context), charged_(context.memory()), text_(text), html_(html) {}

  // `header` may be empty.
  void Draw(const Row& header, const Rows& rows) {
    if (header) Measure(header, true);
    rows([this](const Row& row) { Measure(row, false); });
    html_.Add("<table>\n");
    if (header) {
      html_.Add("<thead>");
      AddRow(header, "th");
      AddRule();
      html_.Add("</thead>");
    }
    html_.Add("<tbody>");
    rows([this](const Row& row) { AddRow(row, "td"); });
    html_.Add("</tbody></table>");
  }

 private:
  std::string TextOf(Value cell) { return cell == kUnbound ? "" : CellLabel(context_, cell); }

  void Measure(const Row& row, bool is_header) {
    std::size_t index = 0;
    row([&](Value cell) {
      context_.Poll();
      if (index == columns_.size()) {
        charged_.Add(2 * sizeof(Column));
        columns_.emplace_back();
      }
      Column& column = columns_[index++];
      column.width = std::max(column.width, Columns(TextOf(cell)));
      column.is_numeric &= is_header || cell == kUnbound || numbers::IsNumber(cell);
    });
  }

  void AddRow(const Row& row, std::string_view tag) {
    html_.Add("<tr>");
    std::size_t index = 0;
    std::size_t spaces = 0;  // Held back, so that no line ends with any.
    row([&](Value cell) {
      const Column& column = columns_[index++];
      const std::string label = TextOf(cell);
      const std::size_t padding = column.width - Columns(label);
      spaces += column.is_numeric ? padding : 0;
      if (cell != kUnbound) text_.Repeat(" ", std::exchange(spaces, 0));
      text_.Add(label);
      spaces += kGap + (column.is_numeric ? 0 : padding);
      html_.Add("<", tag, " style=\"text-align:", column.is_numeric ? "right" : "left", "\">",
                Escape(label, "span"), "</", tag, ">");
    });
    text_.Add("\n");
    html_.Add("</tr>\n");
  }

  void AddRule() {
    for (const Column& column : columns_) {
      if (&column != &columns_.front()) text_.Repeat(" ", kGap);
      text_.Repeat("-", column.width);
    }
    text_.Add("\n");
  }

  struct Column {
    std::size_t width = 0;
    bool is_numeric = true;
  };

  Context& context_;
  memory::ScopedCharge charged_;
  Page& text_;
  Page& html_;
  std::vector<Column> columns_;
};

void DrawNamedRows(Context& context, Value rows, std::optional<Value> header, Table& table) {
  NamedRows named(context, rows);
  std::vector<std::size_t> chosen;
  if (header) {
    ForEachField(context, *header, [&](Value name) { chosen.push_back(named.Find(name)); });
  } else {
    for (std::size_t i = 0; i < named.names().size(); ++i) chosen.push_back(i);
  }
  const Row names = [&](const CellVisitor& visit) {
    for (const std::size_t column : chosen) visit(named.key(column));
  };
  table.Draw(names, [&](const RowVisitor& visit_row) {
    ForEachElement(context, rows, [&](Value row) {
      const std::span<const Value> cells = named.CellsOf(row);
      visit_row([&](const CellVisitor& visit) {
        for (const std::size_t column : chosen) {
          visit(IsMissing(cells[column]) ? kUnbound : cells[column]);
        }
      });
    });
  });
}

}  // namespace

void DrawTable(Context& context, Value rows, std::optional<Value> header, Page& text, Page& html) {
  Table table(context, text, html);
  if (NamedRows::Recognizes(context, rows)) return DrawNamedRows(context, rows, header, table);
  const auto fields_of = [&context](Value row) -> Row {
    return [&context, row](const CellVisitor& visit) { ForEachField(context, row, visit); };
  };
  const std::optional<std::vector<Value>> entries = EntriesOf(context, rows);
  table.Draw(header ? fields_of(*header) : Row(), [&](const RowVisitor& visit_row) {
    if (!entries)
      return ForEachElement(context, rows, [&](Value row) { visit_row(fields_of(row)); });
    for (std::size_t i = 0; i < entries->size(); i += 2) {
      visit_row([&](const CellVisitor& visit) {
        visit((*entries)[i]);
        visit((*entries)[i + 1]);
      });
    }
  });
}

}  // namespace tarry::builtins::display
