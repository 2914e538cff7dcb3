#include "interpreter/builtins/interchange/csv_cells.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstddef>
#include <span>

namespace tarry::builtins {
namespace {

using Words = std::span<const std::string_view>;

constexpr std::size_t kLongestNumber = 200;

template <typename... Texts>
constexpr auto WordsOf(const Texts&... texts) {
  return std::array<std::string_view, sizeof...(Texts)>{texts...};
}

constexpr auto kSpaces = WordsOf(" ", "\u00A0", "\u202F");
constexpr auto kMinusSigns = WordsOf("-", "\u2212");
constexpr auto kCurrencies = WordsOf("$", "€", "£", "¥", "₹");

// The words are in lower case.
bool IsAmong(std::string_view text, Words words) {
  const auto lower = [](char byte) { return byte >= 'A' && byte <= 'Z' ? byte - 'A' + 'a' : byte; };
  return std::ranges::any_of(
      words, [&](std::string_view word) { return std::ranges::equal(text, word, {}, lower); });
}

// Removes one of the words from the start of the text, if it is there.
bool TakePrefix(std::string_view& text, Words words) {
  const auto found =
      std::ranges::find_if(words, [text](std::string_view word) { return text.starts_with(word); });
  if (found != words.end()) text.remove_prefix(found->size());
  return found != words.end();
}

std::string_view TakeDigits(std::string_view& text) {
  const std::string_view digits(text.begin(), std::ranges::find_if_not(text, IsDigit));
  text.remove_prefix(digits.size());
  return digits;
}

bool FitsFloat(std::string_view text) {
  std::string dotted(text);
  std::ranges::replace(dotted, ',', '.');
  double number = 0;
  return std::from_chars(dotted.data(), dotted.data() + dotted.size(), number).ec == std::errc();
}

// Takes the groups that follow the first digits: 1,234,567, or 12,34,567 as in India.
bool TakeGroups(std::string_view& text, char point, FormattedNumber& number) {
  const auto marks = WordsOf(point == '.' ? "," : ".", "'", "\u2019", " ", "\u00A0", "\u202F");
  const bool may_group =
      !number.plain.empty() && number.plain.size() <= 3 && number.plain.front() != '0';
  std::size_t last_size = 3;
  for (std::string_view rest = text; TakePrefix(rest, marks); text = rest) {
    const std::string_view group = TakeDigits(rest);
    if (group.empty()) break;
    if (!may_group || group.size() < 2 || group.size() > 3) return false;
    number.plain += group;
    last_size = group.size();
  }
  return last_size == 3;
}

}  // namespace

std::optional<Decimal> NumberIn(std::string_view cell, char point) {
  if (cell.size() > kLongestNumber) return std::nullopt;
  const std::optional<Decimal> decimal = Decimal::Scan(cell, point);
  if (!decimal || decimal->HasLeadingZero()) return std::nullopt;
  if (!decimal->has_exponent) return decimal;
  const bool is_code = decimal->places == 0 && decimal->whole_digits > 1;
  return is_code || !FitsFloat(decimal->text) ? std::nullopt : decimal;
}

std::optional<FormattedNumber> FormattedNumber::Scan(std::string_view cell, char point) {
  if (cell.size() > kLongestNumber) return std::nullopt;
  FormattedNumber number;
  int minus_signs = 0;
  // The signs may come before the digits or after them, and in either order.
  const auto take_signs = [&] {
    for (;;) {
      if (TakePrefix(cell, kMinusSigns)) {
        ++minus_signs;
      } else if (TakePrefix(cell, kCurrencies)) {
        number.has_currency = true;
      } else if (!TakePrefix(cell, kSpaces)) {
        return;
      }
    }
  };
  if (cell.starts_with('(') && cell.ends_with(')')) {
    cell = cell.substr(1, cell.size() - 2);
    ++minus_signs;
  } else if (cell.starts_with('+')) {
    cell.remove_prefix(1);
  }
  take_signs();
  number.plain = TakeDigits(cell);
  if (!TakeGroups(cell, point, number)) return std::nullopt;
  if (cell.starts_with(point)) {
    cell.remove_prefix(1);
    number.plain.append(1, point).append(TakeDigits(cell));
    number.has_fraction = true;
  }
  take_signs();
  if (!cell.empty() || minus_signs > 1 || !Decimal::Scan(number.plain, point)) return std::nullopt;
  if (minus_signs == 1) number.plain.insert(number.plain.begin(), '-');
  return number;
}

std::optional<FormattedNumber> FormattedNumber::ScanEvident(std::string_view cell, char point) {
  std::optional<FormattedNumber> number = Scan(cell, point);
  if (!number || number->has_currency || !NumberIn(number->plain, point)) return std::nullopt;
  const bool has_thousands = cell.find(point == '.' ? ',' : '.') != std::string_view::npos;
  return number->has_fraction || has_thousands ? number : std::nullopt;
}

bool IsPlaceholder(std::string_view cell) {
  static constexpr auto kWords =
      WordsOf("na", "n/a", "n.a.", "nan", "null", "none", "nil", "\\n", "inf", "-inf", "infinity",
              "-infinity", "-", "--", "---", "–", "—", ".", "..", "...", "…", ":", "?", "*", "x",
              "#n/a", "#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!");
  if (cell.starts_with("'-")) cell.remove_prefix(1);  // As write-csv guards it.
  return IsAmong(cell, kWords);
}

bool IsTotalLabel(std::string_view cell) {
  static constexpr auto kWords =
      WordsOf("total", "totals", "grand total", "sum", "summe", "gesamt", "insgesamt", "totaal",
              "totale", "totalt", "summa", "suma", "somme");
  if (cell.ends_with(':')) cell.remove_suffix(1);
  return IsAmong(cell, kWords);
}

}  // namespace tarry::builtins
