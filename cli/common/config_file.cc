#include "cli/common/config_file.h"

// Used as headers alone, so that no command has another library to load.
#define TOML_ENABLE_FORMATTERS 0
#include <toml++/toml.h>

#include <algorithm>
#include <array>
#include <charconv>

namespace tarry::cli {
namespace {

void AddValues(const toml::node& node, ConfigEntry& entry) {
  if (const toml::array* array = node.as_array()) {
    for (const toml::node& element : *array) AddValues(element, entry);
  } else if (const auto* text = node.as_string()) {
    entry.values.push_back(text->get());
  } else if (const auto* integer = node.as_integer()) {
    entry.values.push_back(std::to_string(integer->get()));
  } else if (const auto* real = node.as_floating_point()) {
    std::array<char, 400> digits;
    entry.values.emplace_back(
        digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), real->get(),
                                     std::chars_format::fixed)
                           .ptr);
  } else if (const auto* truth = node.as_boolean()) {
    entry.values.emplace_back(truth->get() ? "true" : "false");
  } else {
    throw TomlFault{"expected a string, a number, a boolean or an array of them", entry.line};
  }
}

void AddEntries(const toml::table& table, const std::string& prefix,
                std::vector<ConfigEntry>& entries) {
  for (const auto& [name, node] : table) {
    const std::string key = prefix + std::string(name.str());
    if (const toml::table* inner = node.as_table()) {
      // The first release took this section, as INI files have it.
      AddEntries(*inner, key == "default" || key == "DEFAULT" || key == "Default" ? "" : key + '.',
                 entries);
    } else {
      AddValues(node,
                entries.emplace_back(ConfigEntry{.key = key, .line = node.source().begin.line}));
    }
  }
}

}  // namespace

std::variant<std::vector<ConfigEntry>, TomlFault> ParseToml(std::string_view text) {
  std::vector<ConfigEntry> entries;
  try {
    AddEntries(toml::parse(text), "", entries);
  } catch (const toml::parse_error& error) {
    return TomlFault{std::string(error.description()), error.source().begin.line};
  } catch (const TomlFault& fault) {
    return fault;
  }
  std::ranges::stable_sort(entries, {}, &ConfigEntry::line);
  return entries;
}

}  // namespace tarry::cli
