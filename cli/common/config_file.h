// Reads a config file as TOML. toml++, which is slow to compile, stays in config_file.cc.

#ifndef CLI_COMMON_CONFIG_FILE_H_
#define CLI_COMMON_CONFIG_FILE_H_

#include <cstddef>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace tarry::cli {

struct ConfigEntry {
  std::string key;                  // Dotted, if it is inside a table.
  std::vector<std::string> values;  // Each as it would be written after a flag.
  std::size_t line = 0;
};

struct TomlFault {
  std::string message;
  std::size_t line = 0;
};

// The entries, in the order of their lines. `text` is UTF-8.
std::variant<std::vector<ConfigEntry>, TomlFault> ParseToml(std::string_view text);

}  // namespace tarry::cli

#endif  // CLI_COMMON_CONFIG_FILE_H_
