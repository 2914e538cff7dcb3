#include "interpreter/builtins/display/primitives.h"

#include "interpreter/builtins/display/chart.h"
#include "interpreter/builtins/display/table.h"
#include "util/utf8.h"

namespace tarry::builtins {
namespace {

using runtime::Arguments;
using runtime::Context;

using display::Page;

constexpr std::size_t kPieceCharacters = 4096;

void AddString(Value string, Page& page) {
  const std::u32string_view all = As<String>(string).view();
  for (std::size_t at = 0; at < all.size(); at += kPieceCharacters) {
    page.Add(util::ToUtf8(all.substr(at, kPieceCharacters)));
  }
}

// The two forms of one display, while they are being written.
struct Forms {
  explicit Forms(Context& session) : context(session), text(session), rich(session) {}

  Value ShowAs(const char* media_type) {
    text.EndLine();
    context.console().Show({.text = text.Take(), .media_type = media_type, .data = rich.Take()});
    return kUnspecified;
  }

  Context& context;
  Page text;
  Page rich;
};

Value ShowMarkup(Context& context, Arguments arguments, const char* media_type,
                 std::string_view heading) {
  Forms forms(context);
  AddString(arguments[0], forms.rich);
  if (arguments.size() > 1) {
    AddString(arguments[1], forms.text);
  } else {
    forms.text.Add(heading);
    display::AddWordsOf(forms.rich.view(), forms.text, context);
  }
  return forms.ShowAs(media_type);
}

Value ShowHtml(Context& context, Arguments arguments) {
  return ShowMarkup(context, arguments, "text/html", "");
}

Value ShowSvg(Context& context, Arguments arguments) {
  return ShowMarkup(context, arguments, "image/svg+xml", "[SVG image]\n");
}

Value ShowMarkdown(Context& context, Arguments arguments) {
  Forms forms(context);
  AddString(arguments[0], forms.rich);
  forms.text.Add(forms.rich.view());
  return forms.ShowAs("text/markdown");
}

Value ShowTable(Context& context, Arguments arguments) {
  Forms forms(context);
  const auto header = arguments.size() > 1 ? std::optional(arguments[1]) : std::nullopt;
  display::DrawTable(context, arguments[0], header, forms.text, forms.rich);
  return forms.ShowAs("text/html");
}

Value Plot(Context& context, Arguments arguments) {
  memory::ScopedCharge charged(context.memory());
  const auto chart = display::Chart::Read(context, arguments, charged);
  Forms forms(context);
  display::DrawAsText(chart, forms.text, context);
  display::DrawAsSvg(chart, forms.rich);
  return forms.ShowAs("image/svg+xml");
}

}  // namespace

void AddDisplayPrimitives(runtime::PrimitiveTable& table) {
  table.insert(
      table.end(),
      {
          {"show-html html:string [text:string] -> unspecified", ShowHtml,
           "Shows HTML in a notebook. A terminal gets the text, or else the words of the HTML."},
          {"show-markdown markdown:string -> unspecified", ShowMarkdown,
           "Shows Markdown: formatted in a notebook, and as it is in a terminal."},
          {"show-svg svg:string [text:string] -> unspecified", ShowSvg,
           "Shows an SVG image in a notebook. A terminal gets the text, or else the image's "
           "words."},
          {"show-table rows [header] -> unspecified", ShowTable,
           "Shows a list or vector of rows, each a list, a vector or a pair. Rows may also be hash "
           "tables or records, and then the header chooses columns by name. Cells appear as "
           "display prints them, and are never taken for markup."},
          {"plot clause ... -> unspecified", Plot,
           "Draws a plot. The clauses are 'line, 'scatter, 'bar or 'histogram, each followed by an "
           "optional name for the legend and by data; 'x, 'y or 'by, each followed by a column's "
           "name; 'bins and a count; and 'title, 'x-label or 'y-label, each followed by text. Data "
           "is a list or vector of y, (x y), (x . y), hash tables or records, and by itself makes "
           "a line. An x is a number, a date or a category."},
      });
}

}  // namespace tarry::builtins
